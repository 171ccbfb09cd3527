// Translates the selection on stored objects into a shape. Fragments may ask each subtype for other fields.
import { type FieldNode, type GraphQLObjectType, isInterfaceType } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { ShapeElement } from "../../edgeql/tree.js";
import type { Json } from "../../schema/json.js";
import { narrowed, TYPE_NAME } from "../../schema/rules.js";
import type { ObjectView } from "../../schema/view.js";
import type { Rows } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { COSTS, type Dialect, type FieldCall, type Translation } from "../translation.js";
import { type Collected, type Collection, collectFields, type Parents } from "./collect.js";
import { assemble, type Member, translateField } from "./fields.js";
import { type Column, eachObject, type Read, Shape } from "./shape.js";
import { typenameOf, visibleFields } from "./source.js";

interface Selection {
  readonly elements: readonly ShapeElement[];
  /** Reads one object, a list of them or null. It is absent where the database's JSON is the response. */
  readonly read?: Read;
}

/** The shape for what `parents` select of a view's objects. It fits any expression of that type. */
export function selectionOf(translation: Translation, view: ObjectView, parents: Parents): Selection {
  const shape = objectShape(translation.operation.dialect);
  return finish(shape, selectInto(shape, translation, view, parents), translation);
}

/** A field that gives these rows. */
export function objects(rows: Rows, field: FieldCall, { multi }: { readonly multi: boolean }): Column {
  const { elements, read } = selectionOf(field.translation, rows.view, field.nodes);
  return { expression: selectRows(rows, elements), multi, read };
}

export function objectShape(dialect: Dialect): Shape {
  return new Shape(dialect.pointerNames);
}

export function finish(shape: Shape, read: Read, translation: Translation): Selection {
  const isResponse = shape.isResponse && translation.product === "response";
  return { elements: shape.elements, read: isResponse ? undefined : eachObject(read) };
}

/**
 * Adds a selection to a shape whose subject is an object of the view. Sources get their stored properties where a
 * user's resolver will see them.
 */
export function selectInto(
  shape: Shape,
  translation: Translation,
  view: ObjectView,
  parents: Parents,
  { withProperties = false } = {},
): Read {
  const { types } = translation;
  const columns = new Columns(shape, translation, view);
  const collections: Collection[] = [];
  const byType = new Map<Json, Member[]>();
  for (const exact of view.concrete) {
    const type = translation.servedType(exact);
    if (!type) continue;
    const collection = collections.find((each) => each.suits(type)) ?? collectFields(translation, type, parents);
    if (!collections.includes(collection)) collections.push(collection);
    byType.set(
      exact.source.name,
      collection.fields.map((field) => ({ field, read: columns.of(field, exact, type) })),
    );
  }

  const [first = [], ...others] = byType.values();
  const hasForeign = [first, ...others].some((members) => members.some(({ read }) => !read));
  const visible =
    translation.product === "sources"
      ? visibleFields(shape, view, types, { withProperties: withProperties || hasForeign })
      : undefined;
  const isLikeFirst = (members: readonly Member[]) =>
    members.length === first.length && members.every(({ read }, index) => read === first[index]?.read);
  if (others.every(isLikeFirst)) return assemble(first, visible);
  const typeOf = shape.fetch(TYPE_NAME);
  const readers = new Map([...byType].map(([name, members]) => [name, assemble(members, visible)]));
  return (row, variables) => readers.get(typeOf(row))?.(row, variables) ?? {};
}

/** One column serves all the subtypes that get a field from the same interface. */
class Columns {
  readonly #made = new Map<FieldNode, { owner: object; nodes: readonly FieldNode[]; read: Read | undefined }[]>();

  constructor(
    private readonly shape: Shape,
    private readonly translation: Translation,
    private readonly view: ObjectView,
  ) {}

  of(field: Collected, exact: ObjectView, type: GraphQLObjectType): Read | undefined {
    const { shape, translation, view } = this;
    translation.spend(COSTS.subtypeField);
    const place = field.name === "__typename" ? undefined : this.#place(field, exact, type);
    const owner = place?.owner ?? view;
    const earlier = this.#made.get(field.nodes[0]) ?? [];
    const known = earlier.find((each) => each.owner === owner && sameNodes(each.nodes, field.nodes));
    if (known) return known.read;
    const output = place
      ? translateField(field, { translation, shape, ...place })
      : { expression: typenameOf(view, translation.types) };
    const read = output && shape.add(field.key, output);
    this.#made.set(field.nodes[0], [...earlier, { owner, nodes: field.nodes, read }]);
    return read;
  }

  /** The widest type that has the field: the view's own, the fragment's, or else the object's. */
  #place({ name, fragmentType }: Collected, exact: ObjectView, type: GraphQLObjectType) {
    const { view, translation } = this;
    if (view === exact) return { owner: type };
    const having = (typeName: string | undefined) => {
      const served = translation.operation.schema.getType(typeName ?? "");
      return isInterfaceType(served) && served.getFields()[name] ? served : undefined;
    };
    const own = having(translation.types.output(view).name);
    if (own) return { owner: own };
    const fragment = having(fragmentType);
    const wider = fragment && translation.types.viewOf(fragment.name);
    if (fragment && wider?.kind === "type") return { owner: fragment, subject: narrowed(wider.source.name) };
    return { owner: type, subject: view.source === exact.source ? ql.subject : narrowed(exact.source.name) };
  }
}

function sameNodes(one: readonly FieldNode[], other: readonly FieldNode[]): boolean {
  return one.length === other.length && one.every((node, index) => node === other[index]);
}
