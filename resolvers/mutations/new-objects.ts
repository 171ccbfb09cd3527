// Translates the data of a new object into an `insert`, with all that is nested in it.

import * as ql from "../../edgeql/build.js";
import type { ComputedElement, Expression, Statement } from "../../edgeql/tree.js";
import type { Grant } from "../../schema/grants.js";
import { allPointers, type WritableLink } from "../../schema/mutations/writable.js";
import { scalar } from "../../schema/values.js";
import type { ObjectView, PropertyView, RoleView } from "../../schema/view.js";
import { badInput } from "../errors.js";
import { fieldsAsArguments } from "../input/input.js";
import { listed } from "../rows/paging.js";
import { rowsOf, SUBJECT_ID } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { ID, objectOf, pointerInputs } from "./data.js";
import type { Item } from "./item.js";
import { linkElement, union } from "./links.js";
import { Surroundings } from "./surroundings.js";

/** A child's link to its parent, and that parent. */
interface Parent {
  readonly link: WritableLink;
  readonly object: Expression;
}

export function insertOf(view: ObjectView, data: Item, parent?: Parent): Statement {
  const around = new Surroundings(data);
  // An omitted key is like null, unless a default or a rewrite can tell them apart.
  const given = data.pointers(({ pointer }) => !pointer.source.hasDefault && !view.source.hasRewrites);
  const elements: ComputedElement[] = parent ? [ql.computed(parent.link.source.name, parent.object)] : [];
  for (const { pointer, edges } of pointerInputs(data.input.type).values()) {
    const itemOf = (edges: boolean) =>
      given.find(({ meaning }) => meaning.pointer === pointer && meaning.edges === edges)?.item;
    if (edges || pointer.kind === "backlink") continue;
    const plain = itemOf(false);
    if (pointer.kind === "property") {
      if (plain) elements.push(ql.computed(pointer.source.name, propertyValue(pointer, plain)));
    } else if (plain || itemOf(true)) {
      const target = (item: Item) => targetOf(pointer, item);
      elements.push(
        linkElement({ link: pointer, operation: "insert", plain, edges: itemOf(true), target }, data, around),
      );
    } else if (pointer.source.required && !pointer.source.hasDefault && !view.source.hasRewrites) {
      throw badInput(`${data.input.path} must give ${pointer.name}, with or without its link properties`);
    }
  }
  for (const { name, value } of setByGrant(view, view.grant.insert, data.translation.types.role)) {
    elements.push(ql.computed(name, ql.unary("detached", value)));
  }

  const insert: Statement = { kind: "insert", type: ql.name(view.source.name), elements };
  const backlinks = given.flatMap(({ meaning: { pointer }, item }) =>
    pointer.kind === "backlink" ? { pointer, item } : [],
  );
  if (backlinks.length === 0) return ql.withVariables(around.variables, insert);
  const object = around.bind(insert);
  for (const { pointer, item } of backlinks) {
    const children = item.each((child) => insertOf(pointer.child, child.child("data"), { link: pointer.link, object }));
    if (children.length > 0) around.bind(union(children));
  }
  return ql.withVariables(around.variables, ql.select(object));
}

export function propertyValue({ type, multi }: PropertyView, item: Item): Expression {
  return multi ? item.values(type) : item.value(type);
}

/** The values that a grant's `set` gives. */
export function setByGrant(view: ObjectView, grant: Grant | undefined, role: RoleView): ComputedElement[] {
  if (!grant?.set?.size) return [];
  return allPointers(view, role).flatMap(({ name, source }) => {
    const value = grant.set?.get(name);
    return value ? ql.computed(source.name, value) : [];
  });
}

/** One item among a link's targets. `onCreate` hears of it if it is a new object. */
export function targetOf(link: WritableLink, target: Item, onCreate?: () => void): Expression {
  const { input, translation } = target;
  const { found, created } = link;
  if (created && target.has(ID)) return madeEarlier(created, target.child(ID));
  const isChoice = input.decide((value) => Object.keys(objectOf(value)).some((key) => key !== "data"));
  if (created && target.has("data")) {
    const isBoth = input.decide((value) => Object.values(objectOf(value)).filter((each) => each !== null).length > 1);
    if (isBoth) throw badInput(`${input.path} takes either data for a new object or a choice of existing ones`);
    onCreate?.();
    return insertOf(created, target.child("data"));
  }
  // An empty object would choose every row, which nobody means.
  if (!found || !isChoice) throw badInput(`${input.path} needs a filter or data`);
  return selectRows(listed(rowsOf(found), fieldsAsArguments(input), translation));
}

/** An object that an earlier statement of this write made, whether or not the role may read it. */
export function madeEarlier(view: ObjectView, id: Item): Expression {
  const filter = ql.binary(SUBJECT_ID, "=", id.value(scalar("std::uuid")));
  const object = ql.select(rowsOf(view).source, { filter });
  return ql.asserted("exists", object, `an access policy hides the new ${view.name}, so it cannot be linked`);
}
