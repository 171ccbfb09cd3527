// Translates the data of an update, `{title: {append: "!"}}`, into an `update`.

import * as ql from "../../edgeql/build.js";
import type { ComputedElement, Expression, Statement } from "../../edgeql/tree.js";
import { getKey, isJsonList } from "../../schema/json.js";
import type { PointerInput } from "../../schema/mutations/inserts.js";
import type { WritableLink } from "../../schema/mutations/writable.js";
import { scalar } from "../../schema/values.js";
import type { ObjectView, PropertyView } from "../../schema/view.js";
import { badInput } from "../errors.js";
import { type Rows, SUBJECT_ID } from "../rows/rows.js";
import { clausesOf, selectRows } from "../rows/select.js";
import { itemsOf, objectOf } from "./data.js";
import type { Item } from "./item.js";
import { linkElement } from "./links.js";
import { propertyValue, targetOf } from "./new-objects.js";
import { Surroundings } from "./surroundings.js";

/** `extra` are the values that the role's grant sets. */
export function updateOf(rows: Rows, data: Item, extra: readonly ComputedElement[]): Statement {
  const around = new Surroundings(data);
  const elements = new Map<string, ComputedElement>();
  const isLoose = (meaning: PointerInput, name: string) => isSetBySome(meaning, data.child(name), rows.view);
  for (const { meaning, item, loose } of data.pointers(isLoose)) {
    const { pointer, edges } = meaning;
    if (pointer.kind === "backlink") continue;
    let element: ComputedElement | undefined;
    if (pointer.kind === "link") element = linkChange(pointer, edges, item, around);
    else element = loose ? setWhereGiven(pointer, item) : propertyChange(pointer, item, rows.view);
    if (!element) continue;
    if (elements.has(element.name)) throw badInput(`${data.input.path} changes ${pointer.name} twice`);
    elements.set(element.name, element);
  }

  const all = [...elements.values(), ...extra];
  const owner = around.loopVariable;
  if (owner) {
    // Gel fails on `update owner` where it sets a single link that has properties.
    const filter = ql.binary(SUBJECT_ID, "=", ql.path(ql.name(owner), "id"));
    const update = ql.withVariables(around.variables, { kind: "update", source: rows.source, filter, elements: all });
    return ql.forEach(owner, selectRows(rows), update);
  }
  return ql.withVariables(around.variables, { kind: "update", ...written(rows), elements: all });
}

/** Some rows of a loop set the property and the others leave it alone. Only a rewrite could tell that from setting it. */
function isSetBySome({ pointer }: PointerInput, operations: Item, view: ObjectView): boolean {
  if (pointer.kind !== "property" || pointer.multi) return false;
  if (view.concrete.some(({ source }) => source.hasRewrites)) return false;
  const all = operations.peers();
  return all.includes(null) && all.every((each) => each === null || "set" in objectOf(each));
}

/** The subject of an `update` or a `delete`. */
export function written(rows: Rows): { source: Expression; filter?: Expression } {
  const isPaged = rows.offset !== undefined || rows.limit !== undefined || rows.variables.length > 0;
  return isPaged ? { source: selectRows(rows) } : { source: rows.source, filter: clausesOf(rows).filter };
}

/** Gives nothing where there is nothing to do: only `set` takes null. */
function operationOf(operations: Item): { name: string; operand: Item } | undefined {
  const { input } = operations;
  if (input.isNull) return undefined;
  const name = input.decide((value) => Object.keys(objectOf(value)).join());
  if (name === "") throw badInput(`No update operation was specified for ${input.path}`);
  if (name.includes(",")) throw badInput(`Too many update operations were specified for ${input.path}: ${name}`);
  const operand = operations.child(name);
  if (name === "clear") return operand.input.choice ? { name, operand } : undefined;
  return name === "set" || !operand.input.isNull ? { name, operand } : undefined;
}

function propertyChange(property: PropertyView, operations: Item, view: ObjectView): ComputedElement | undefined {
  const operation = operationOf(operations);
  if (!operation) return undefined;
  const { name, operand } = operation;
  const assign = (value: Expression) => ql.computed(property.source.name, value);
  if (name === "clear") return assign(ql.set([]));
  if (name === "set") return assign(propertyValue(property, operand));
  if (name === "add") return { ...assign(propertyValue(property, operand)), operator: "+=" };
  if (name === "remove") return { ...assign(propertyValue(property, operand)), operator: "-=" };
  const old = ql.path(ql.subject, property.source.name);
  const changed = name === "slice" ? sliced(old, operand) : combined(old, name, propertyValue(property, operand));
  // A masked value stays as it is, like an unset one. Otherwise an overflow or a constraint would tell of it.
  const mask = view.pointers.get(property.name)?.mask;
  return assign(mask ? ql.conditional(ql.call("std::any", mask), changed, old) : changed);
}

function combined(old: Expression, operation: string, value: Expression): Expression {
  if (operation === "prepend") return ql.binary(value, "++", old);
  if (operation === "append") return ql.binary(old, "++", value);
  return ql.binary(old, operation === "increment" ? "+" : "-", value);
}

function sliced(source: Expression, { input, translation }: Item): Expression {
  const length = input.decide((value) => (isJsonList(value) ? value.length : 0));
  if (length < 1 || length > 2) throw badInput(`${input.path} must be a list of 1 or 2 integers`);
  const bound = (index: number) =>
    translation.binder.bind(scalar("std::int64"), (variables) => itemsOf(input.read(variables))[index] ?? null);
  return { kind: "slice", source, start: bound(0), end: length === 2 ? bound(1) : undefined };
}

/** Serves the rows of a loop that set the property, and those that leave it alone. */
function setWhereGiven({ source, type }: PropertyView, operations: Item): ComputedElement {
  operations.input.decide((value) => value === undefined || Object.keys(objectOf(value)).join() === "set");
  const isGiven = ql.cast(
    ql.type("std::bool"),
    operations.json((value) => getKey(value, "set") !== undefined),
  );
  const old = ql.path(ql.subject, source.name);
  return ql.computed(source.name, ql.conditional(isGiven, operations.child("set").value(type), old));
}

function linkChange(link: WritableLink, isEdges: boolean, operations: Item, around: Surroundings) {
  const { name, operand } = operationOf(operations) ?? {};
  // Linked objects are updated by statements of their own.
  if (name === undefined || name === "update") return undefined;
  if (link.source.readonly) throw badInput(`${operations.input.path} cannot be changed: it is read-only`);
  const operation = name === "add" || name === "remove" ? name : "set";
  const target = (item: Item) =>
    targetOf(link, item, () => {
      if (operation === "remove") throw badInput(`${item.input.path} takes no data`);
      // Each object gets new targets of its own.
      around.owner();
    });
  const targets = name === "clear" ? undefined : operand;
  const given = isEdges ? { edges: targets } : { plain: targets };
  return linkElement({ link, operation, target, ...given }, operations, around);
}
