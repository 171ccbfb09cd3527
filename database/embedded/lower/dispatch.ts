// Hands each kind of node to the file that lowers it.
import type { Typed } from "../check/typed.js";
import type { Type } from "../model/types.js";
import type { Sql } from "../sql.js";
import { constant } from "../stdlib/representation.js";
import { lowerArray } from "./expressions/arrays.js";
import { lowerCall } from "./expressions/calls.js";
import { isEmptySet, lowerCoalesce, lowerConditional, lowerFor, lowerLet } from "./expressions/control.js";
import { lowerGroup } from "./expressions/group.js";
import {
  lowerBacklink,
  lowerLinkProperty,
  lowerNarrow,
  lowerStep,
  lowerTypeName,
  lowerTypeTest,
} from "./expressions/paths.js";
import { lowerSelect } from "./expressions/select.js";
import { lowerElement, lowerShape } from "./expressions/shapes.js";
import { objectRows } from "./objects/rows.js";
import { elementOf, emptySet, tupleOf, unpack } from "./packing.js";
import { product, type Relation, single, within } from "./relations/relation.js";
import { pinnedMembers, unionOf } from "./relations/subquery.js";
import { cell } from "./relations/value.js";
import { lowerReference, type Scope } from "./scope.js";
import { concreteTypes, typeText } from "./types.js";
import { lowerWritingCoalesce, lowerWritingConditional, lowerWritingFor, lowerWritingLet } from "./writes/control.js";
import { lowerDelete } from "./writes/delete.js";
import { lowerInsert } from "./writes/insert.js";
import { lowerUpdate } from "./writes/update.js";

export function lowerExpression(node: Typed, scope: Scope): Relation {
  const { builder } = scope.context;
  switch (node.kind) {
    case "literal":
      return given(constant(node.value, node.type), node.type, false, scope);
    case "parameter": {
      const value = builder.input({ kind: "parameter", name: node.name, type: node.type });
      return given(value, node.type, !node.cardinality.required, scope);
    }
    case "global":
      return given(builder.input({ kind: "global", global: node.global }), node.type, true, scope);
    case "reference":
      return lowerReference(node.binding, node, scope);
    case "union": {
      const members = node.members.filter((member) => !isEmptySet(member));
      const [first, ...others] = members.map((member) => lowerExpression(member, scope));
      return first ? unionOf(first, ...others) : emptySet(node.type, scope);
    }
    case "extent":
      return objectRows(concreteTypes(node.type), scope);
    case "step":
      return lowerStep(node, scope);
    case "backlink":
      return lowerBacklink(node, scope);
    case "linkProperty":
      return lowerLinkProperty(node, scope);
    case "element":
      return lowerElement(node, scope);
    case "narrow":
      return lowerNarrow(node, scope);
    case "typeTest":
      return lowerTypeTest(node, scope);
    case "typeName":
      return lowerTypeName(node, scope);
    case "tuple": {
      const parts = node.elements.map((element) => pinnedMembers(lowerExpression(element, scope)));
      return within(product(parts), single(tupleOf(parts.map((part) => part.value))));
    }
    case "tupleElement": {
      const tuples = pinnedMembers(lowerExpression(node.source, scope));
      return { ...tuples, value: elementOf(tuples.value, node.index) };
    }
    case "array":
      return lowerArray(node.elements, node.type, scope);
    case "call":
      return lowerCall(node, scope);
    case "retype":
      return lowerExpression(node.source, scope);
    case "coalesce":
      return writes(node.right) ? lowerWritingCoalesce(node, scope) : lowerCoalesce(node, scope);
    case "conditional":
      return writes(node.consequent) || writes(node.alternative)
        ? lowerWritingConditional(node, scope)
        : lowerConditional(node, scope);
    case "let":
      return writes(node.value) || (node.value.volatility === "volatile" && writes(node.body))
        ? lowerWritingLet(node, scope)
        : lowerLet(node, scope);
    case "for":
      return writes(node.body) ? lowerWritingFor(node, scope) : lowerFor(node, scope);
    case "select":
      return lowerSelect(node, scope);
    case "shape":
      return lowerShape(node, scope);
    case "unrestricted":
      return lowerExpression(node.body, { ...scope, appliesPolicies: false });
    case "group":
      return lowerGroup(node, scope);
    case "insert":
      return lowerInsert(node, scope);
    case "update":
      return lowerUpdate(node, scope);
    case "delete":
      return lowerDelete(node, scope);
  }
}

function given(value: Sql, type: Type, nullable: boolean, scope: Scope): Relation {
  return single(unpack(cell(typeText(type), value), type, scope), nullable);
}

function writes(node: Typed): boolean {
  return node.volatility === "modifying";
}
