// The parts of a declaration that must be known without running anything: annotations and fields.
import { InvalidValueError, SchemaDefinitionError } from "gel";
import { errorAt, unsupported } from "../../../edgeql/errors.js";
import type { Block } from "../../../edgeql/sdl.js";
import type { Expression } from "../../../edgeql/tree.js";
import type { Code, Declaration } from "./model.js";
import { checkDistinct, type Outline } from "./outline.js";

export function codeOf(expression: Expression | undefined, module: string): Code | undefined {
  return expression && { expression, module };
}

export function fieldOf(block: Block, name: string): Expression | undefined {
  return block.fields.find((field) => field.name === name)?.value;
}

export function textField(block: Block, name: string): string | undefined {
  const value = fieldOf(block, name);
  return value && textOf(value);
}

/** A constraint's `errmessage`, in which `\(name)` is another way to write `{name}`. */
export function messageField(block: Block): string | undefined {
  const value = fieldOf(block, "errmessage");
  if (value?.kind !== "interpolation") return value && textOf(value);
  const parts = value.parts.map((part) => {
    if (typeof part === "string") return part;
    if (part.kind === "name" && !part.name.includes("::")) return `{${part.name}}`;
    throw errorAt(SchemaDefinitionError, "only variables are allowed in the interpolations of a message", part);
  });
  return parts.join("");
}

export function flagField(block: Block, name: string): boolean | undefined {
  const value = fieldOf(block, name);
  if (!value) return undefined;
  if (value.kind === "literal" && value.type === "bool") return value.value === "true";
  throw errorAt(SchemaDefinitionError, `'${name}' must be true or false`, value);
}

/** Written in any case as a string, or as a label of one of the enums in `schema::`. */
export function choiceField<const Choice extends string>(block: Block, name: string, choices: readonly Choice[]) {
  const value = fieldOf(block, name);
  if (!value) return undefined;
  const choice = choices.find((known) => known.toLowerCase() === labelOf(value)?.toLowerCase());
  if (choice) return choice;
  const hint = `write one of ${choices.map((known) => `'${known}'`).join(", ")}, in quotes`;
  throw errorAt(SchemaDefinitionError, `this is not a valid ${name}`, value, hint);
}

function labelOf(value: Expression): string | undefined {
  if (value.kind === "cast") return labelOf(value.operand);
  if (value.kind === "pointer") return value.name;
  return value.kind === "literal" ? value.value : undefined;
}

function textOf(value: Expression): string {
  if (value.kind === "binary" && value.operator === "++") return textOf(value.left) + textOf(value.right);
  if (value.kind !== "literal") throw unsupported("an expression in place of this text", value, "write a string");
  if (value.type !== "str") throw errorAt(InvalidValueError, `expected a 'std::str', got 'std::${value.type}'`, value);
  return value.value;
}

type Annotations = Declaration["annotations"];

/** A block's own annotations, over those of its parents that are inheritable. */
export function annotationsOf(
  outline: Outline,
  module: string,
  block: Block | undefined,
  parents: readonly { readonly annotations: Annotations }[] = [],
): Annotations {
  const definitionOf = (reference: { name: string }) => outline.find("annotation", "annotation", module, reference);
  const inherited = parents
    .toReversed()
    .flatMap(({ annotations }) => Object.entries(annotations).filter(([name]) => definitionOf({ name }).inheritable));
  const own = (block?.annotations ?? []).map((annotation) => ({ ...annotation, name: definitionOf(annotation).name }));
  checkDistinct("annotation", own);
  return Object.fromEntries([...inherited, ...own.map(({ name, value }) => [name, textOf(value)])]);
}
