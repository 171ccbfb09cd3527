// `update_Movie(filter, …, data: UpdateMovie!)`, and the operations that it offers on each pointer.
import { GraphQLBoolean, type GraphQLInputObjectType, type GraphQLInputType, GraphQLInt } from "graphql";
import { documentation, type Family, type InputField } from "../family.js";
import { filterType } from "../filters.js";
import { prefixed } from "../names.js";
import { listOf, required, type Types } from "../types.js";
import { isNumeric } from "../values.js";
import type { ObjectView } from "../view.js";
import { matchArguments } from "./deletes.js";
import { edgesName, edgeType, inputField, KEYWORD, PointerInput, several, targetType } from "./inserts.js";
import { updatedPointers, type Writable, writableViews } from "./writable.js";

export class UpdateField {
  constructor(readonly view: ObjectView) {}
}

export const updates: Family = {
  name: "updates",

  *mutation(types) {
    for (const view of writableViews(types.role)) {
      if (updatedPointers(view, types.role).length === 0) continue;
      yield {
        name: `update_${view.name}`,
        description: `Changes the objects of the type ${view.name} that match, and returns them as they are afterwards.`,
        deprecationReason: documentation(view.source).deprecationReason,
        type: listOf(types.output(view)),
        args: { ...matchArguments(view, types), data: { type: required(updateType(view, types)) } },
        meaning: new UpdateField(view),
      };
    }
  },
};

export function updateType(view: ObjectView, types: Types): GraphQLInputObjectType {
  return types.input(`Update:${view.name}`, prefixed("Update", view.name), function* () {
    const field = (name: string, meaning: PointerInput, operations: () => Operations) => {
      const fields = (): InputField[] =>
        Object.entries(operations()).map(([operation, type]) => ({ name: operation, type, meaning: KEYWORD }));
      const key = `UpdateOp:${view.name}:${meaning.pointer.name}:${meaning.edges}`;
      const type = types.input(key, prefixed(`UpdateOp_${name}_`, view.name), fields, "Takes one operation.");
      return inputField(name, type, meaning);
    };
    const pointers = updatedPointers(view, types.role);
    for (const pointer of pointers) {
      yield field(pointer.name, new PointerInput(pointer), () => operationsOn(pointer, view, types));
    }
    for (const link of pointers) {
      if (link.kind !== "link" || link.properties.length === 0) continue;
      yield field(edgesName(link), new PointerInput(link, true), () => {
        const edges = several(link.source, edgeType(view, link, types));
        return { set: edges, ...(link.multi && { add: edges }) };
      });
    }
  });
}

type Operations = Record<string, GraphQLInputType>;

function operationsOn(pointer: Writable, owner: ObjectView, types: Types): Operations {
  const one = pointer.kind === "link" ? targetType("NestedUpdate", pointer, types) : types.inputValue(pointer.type);
  const value = several(pointer.source, one);
  const common = {
    set: value,
    ...(!pointer.source.required && { clear: GraphQLBoolean }),
    ...(pointer.multi && { add: value, remove: value }),
  };
  if (pointer.kind === "link") {
    const { found } = pointer;
    const isEditable = found && owner.pointers.has(pointer.name) && updatedPointers(found, types.role).length > 0;
    return isEditable ? { ...common, update: listOf(linkedUpdateType(found, types)) } : common;
  }
  const { type } = pointer;
  // Whether an operation on the old value fails would tell of that value.
  if (pointer.multi || !owner.pointers.has(pointer.name)) return common;
  if (isNumeric(type)) return { ...common, increment: value, decrement: value };
  const isSequence = type.kind === "array" || (type.kind === "scalar" && type.base === "std::str");
  return isSequence ? { ...common, prepend: value, append: value, slice: listOf(GraphQLInt) } : common;
}

function linkedUpdateType(target: ObjectView, types: Types): GraphQLInputObjectType {
  const fields = () => [
    { name: "filter", type: filterType(target, types), meaning: KEYWORD },
    { name: "data", type: required(updateType(target, types)), meaning: KEYWORD },
  ];
  const description = "Changes the linked objects that match.";
  return types.input(`UpdateLinked:${target.name}`, prefixed("UpdateLinked", target.name), fields, description);
}
