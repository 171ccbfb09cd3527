// The objects that standard execution resolves fields on.
import type { FieldNode } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { Json } from "../../schema/json.js";
import { flatName } from "../../schema/names.js";
import { TYPE_NAME } from "../../schema/rules.js";
import type { Types } from "../../schema/types.js";
import { idOf, type ObjectView, propertiesOf } from "../../schema/view.js";
import { property } from "../rows/rows.js";
import { presenter } from "./presenter.js";
import type { Shape } from "./shape.js";

const FETCHED = Symbol("fetched");

/**
 * `visible` is what users' resolvers find on their parent. The selected fields are filed under their place in the
 * document, so that a parent which a resolver hands on to another selection cannot answer with the wrong alias.
 */
export function createSource(visible: object, fetched: ReadonlyMap<FieldNode, unknown>): object {
  return Object.defineProperty(visible, FETCHED, { value: fetched });
}

/** Undefined if the field was not fetched with this object. */
export function fetchedField(source: unknown, node: FieldNode | undefined): unknown {
  const fetched = typeof source === "object" && source !== null && FETCHED in source ? source[FETCHED] : undefined;
  return fetched instanceof Map ? fetched.get(node) : undefined;
}

/** A copy of a source that also has what a user's resolver put on the object, for its other resolvers to find. */
export function withOwnProperties(source: object, given: unknown): object {
  const fetched = FETCHED in source ? source[FETCHED] : undefined;
  return createSource(Object.assign({}, given, source), fetched instanceof Map ? fetched : new Map());
}

/** Fetches `__typename`, `id` and, if asked, the stored properties. */
export function visibleFields(shape: Shape, view: ObjectView, types: Types, { withProperties = false }) {
  const fields = propertiesOf(view)
    .filter((each) => each === idOf(view) || (withProperties && !each.source.computed))
    .map((each) => {
      const value = shape.fetch(property(ql.subject, each), each);
      const present = presenter(each.type, types.bigNumbers);
      return [each.name, present ? (row: Json) => present(value(row)) : value] as const;
    });
  fields.push(["__typename", shape.fetch(typenameOf(view, types))]);
  return (row: Json): Record<string, unknown> => Object.fromEntries(fields.map(([name, read]) => [name, read(row)]));
}

/** Where there are several, the database looks the name up in a JSON object. */
export function typenameOf(view: ObjectView, types: Types): Expression {
  // Gel answers with its own name for a shape inside an alias, though GraphQL forbids it.
  if (view.kind === "nested") return ql.literal(flatName(view.source.name));
  const names = view.concrete.map((exact) => [exact.source.name, types.objectType(exact).name] as const);
  if (names.length <= 1) return ql.literal(names[0]?.[1] ?? view.name);
  const table = ql.call("std::to_json", ql.literal(JSON.stringify(Object.fromEntries(names))));
  return ql.cast(ql.type("std::str"), { kind: "index", source: table, index: TYPE_NAME });
}
