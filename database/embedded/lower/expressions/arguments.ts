// Access to the arguments of a call.
import type { Typed } from "../../check/typed.js";
import { nth } from "../../stdlib/define.js";
import type { Relation } from "../relations/relation.js";
import { lower, type Scope } from "../scope.js";

export type Call = Extract<Typed, { kind: "call" }>;

export function argument(call: Call, index = 0): Typed {
  return nth(call.arguments, index).value;
}

export function lowerArgument(call: Call, scope: Scope, index = 0): Relation {
  return lower(argument(call, index), scope);
}
