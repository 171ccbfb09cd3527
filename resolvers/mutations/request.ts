import type { FieldNode, GraphQLField, GraphQLInputType } from "graphql";
import type { Json } from "../../schema/json.js";
import type { Types } from "../../schema/types.js";
import { type Arguments, argumentsOf } from "../input/input.js";
import { Probe, type Variables } from "../input/probe.js";
import type { Guarded, PlanCache } from "../plan-cache.js";
import type { Read } from "../selection/shape.js";
import type { Statement } from "../statement.js";
import type { Operation, Product } from "../translation.js";
import type { DataArgument } from "./data.js";

/** A field of `Mutation` as one operation asks for it. */
export interface MutationCall {
  readonly operation: Operation;
  readonly definition: GraphQLField<unknown, unknown>;
  readonly nodes: readonly FieldNode[];
  readonly product: Product;
  readonly data: DataArgument | undefined;
  /** A row rule or a mask decides on some part of its selection. */
  readonly selectsUnderRule: boolean;
  /** Keeps its plans, by the identity of this object. */
  readonly plans?: PlanCache<Step>;
  /** By which the cache knows the size of the document that it keeps alive. */
  readonly loc?: FieldNode["loc"];
}

/** The planned statements of one step of a write, such as finding its matches or reading its result. */
export interface Step extends Guarded {
  readonly statements: readonly Statement[];
  readonly read?: Read;
}

/** One field in one request. */
export class FieldRequest {
  constructor(
    readonly call: MutationCall,
    readonly variables: Variables,
  ) {}

  get types(): Types {
    return this.call.operation.dialect.types;
  }

  /** The role is `admin`, whom no rule restricts. */
  get isUnrestricted(): boolean {
    return this.types.role === this.types.role.whole;
  }

  /** The selection follows no link. */
  get isFlat(): boolean {
    const selections = this.call.nodes.flatMap((node) => node.selectionSet?.selections ?? []);
    return selections.every((selection) => selection.kind === "Field" && !selection.selectionSet);
  }

  /** The field's arguments, for what is decided anew in each request. */
  get args(): Arguments {
    return this.argumentsFor(new Probe(this.variables));
  }

  argument(name: string): Json | undefined {
    return this.args(name)?.read(this.variables);
  }

  argumentsFor(probe: Probe): Arguments {
    return argumentsOf(probe, this.call.definition, this.call.nodes[0]?.arguments ?? []);
  }

  data(): { readonly type: GraphQLInputType; readonly value: Json } | undefined {
    const { data } = this.call;
    const value = data?.read(this.variables) ?? null;
    return data && value !== null ? { type: data.type, value } : undefined;
  }
}
