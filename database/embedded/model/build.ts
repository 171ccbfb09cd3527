// Schema files become a Model: outline the definitions, then resolve scalars, object types and the rest, in that order.
import { SchemaDefinitionError } from "gel";
import { literal } from "../../../edgeql/build.js";
import { errorAt } from "../../../edgeql/errors.js";
import type { Source } from "../../../edgeql/source.js";
import { Constraints } from "./constraints.js";
import { annotationsOf, codeOf, fieldOf } from "./fields.js";
import { buildFunctions } from "./functions.js";
import type { Alias, Declaration, Global, Model } from "./model.js";
import { buildObjectTypes } from "./objects.js";
import { type Defined, Outline } from "./outline.js";
import { checkStorable } from "./pointer-rules.js";
import { buildScalarTypes } from "./scalars.js";
import { resolveType, type Types } from "./type-expressions.js";

/** Throws a located error for the first fault. Expressions are only parsed: the checker validates them. */
export function buildModel(sources: readonly Source[]): Model {
  const outline = new Outline(sources);
  const { modules, extensions, futures } = outline;
  const constraints = new Constraints(outline);
  const scalarTypes = buildScalarTypes(outline, constraints);
  const types = { modules, scalarTypes, objectTypes: buildObjectTypes(outline, scalarTypes, constraints) };
  return {
    ...types,
    extensions,
    futures,
    aliases: byName(outline.all("alias").map((alias) => buildAlias(outline, alias))),
    globals: byName([
      ...outline.all("global").map((global) => buildGlobal(outline, types, global)),
      ...outline.all("permission").map((permission) => buildPermission(outline, permission)),
    ]),
    functions: buildFunctions(outline, types),
  };
}

function byName<Item extends Declaration>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [item.name, item]));
}

function declarationOf(outline: Outline, { name, span, module, block }: Defined): Declaration {
  return { name, span, annotations: annotationsOf(outline, module, block) };
}

function buildAlias(outline: Outline, definition: Defined<"alias">): Alias {
  const code = codeOf(definition.block.using, definition.module);
  if (!code) throw errorAt(SchemaDefinitionError, "the alias has no expression", definition, "write: alias Name := …");
  return { ...declarationOf(outline, definition), code };
}

function buildGlobal(outline: Outline, types: Types, definition: Defined<"global">): Global {
  const { module, block, target, presence, multiplicity } = definition;
  const fault = (reason: string, hint?: string) => errorAt(SchemaDefinitionError, reason, definition, hint);
  const declaration = declarationOf(outline, definition);
  const code = codeOf(block.using, module);
  const fallback = codeOf(fieldOf(block, "default"), module);
  const required = presence && presence === "required";
  const multi = multiplicity && multiplicity === "multi";
  if (code) {
    if (fallback) throw fault("computed globals may not have default values");
    if (target) throw fault("cannot specify a type and an expression for a global");
    return { kind: "computed", ...declaration, code, required, multi };
  }
  if (!target)
    throw fault("the global has neither a type nor an expression", "write 'global name: str' or 'global name := …'");
  if (multi) throw fault("non-computed globals may not be multi", "use an array");
  if (required && !fallback) throw fault("required globals must have a default");
  const type = resolveType(types, { module }, target);
  checkStorable("global", type, target);
  return { kind: "stored", ...declaration, type, required: required ?? false, default: fallback };
}

/** A permission reads as a global. The embedded database's one user is a superuser, who has them all. */
function buildPermission(outline: Outline, definition: Defined<"permission">): Global {
  const code = { expression: literal(true), module: definition.module };
  return { kind: "computed", ...declarationOf(outline, definition), code, required: true, multi: false };
}
