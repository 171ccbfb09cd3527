// The schema's scalar types and enums.
import { SchemaDefinitionError, SchemaError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { TypeName } from "../../../edgeql/tree.js";
import { type Constraints, type HeldConstraint, inForce } from "./constraints.js";
import { annotationsOf } from "./fields.js";
import { linearize, onDemand } from "./inheritance.js";
import { lookUp, unknownName } from "./lookup.js";
import type { ScalarType } from "./model.js";
import type { Defined, Outline } from "./outline.js";
import { standardScalars, std } from "./standard.js";

const MAX_LABEL_LENGTH = 63;

/** With the standard ones. */
export function buildScalarTypes(outline: Outline, constraints: Constraints): Map<string, ScalarType> {
  const definitions = new Map(outline.all("scalarType").map((definition) => [definition.name, definition]));
  const held = new Map<ScalarType, HeldConstraint[]>();

  function resolveBase(base: TypeName, module: string): ScalarType {
    if (isEnum(base)) return std.anyenum;
    if (base.arguments) throw errorAt(SchemaError, "scalar type may not have a collection base type", base);
    const found = lookUp(outline, { module }, base.name, (name) => {
      const definition = definitions.get(name);
      return definition ? build(definition) : standardScalars.get(name);
    });
    if (found) return found;
    throw unknownName("scalar type", { module }, base, [...standardScalars.keys(), ...definitions.keys()]);
  }

  const build = onDemand((definition: Defined<"scalarType">): ScalarType => {
    const { name, module, block, span, abstract } = definition;
    const bases = definition.bases.map((base) => resolveBase(base, module));
    const ancestors = linearize(definition, bases.length > 0 ? bases : [std.anyscalar]);
    const labels = ownLabels(definition) ?? ancestors.find((ancestor) => ancestor.labels)?.labels;
    const base = labels ? std.anyenum.name : storedAs(definition, ancestors);
    const annotations = annotationsOf(outline, module, block, bases);
    const inherited = bases.map((parent) => held.get(parent) ?? []);
    const own = constraints.merge({ kind: "scalar type", name, annotations }, module, block.constraints, inherited);
    const type: ScalarType = {
      kind: "scalar",
      name,
      span,
      abstract,
      ancestors,
      base,
      labels,
      annotations,
      constraints: inForce(own),
    };
    held.set(type, own);
    return type;
  });

  return new Map([
    ...standardScalars,
    ...[...definitions].map(([name, definition]) => [name, build(definition)] as const),
  ]);
}

function isEnum({ name, arguments: labels }: TypeName): boolean {
  return labels !== undefined && (name === "enum" || name === "std::enum");
}

function ownLabels({ bases }: Defined<"scalarType">): string[] | undefined {
  const written = bases.find(isEnum);
  if (!written) return undefined;
  if (bases.length > 1) throw errorAt(SchemaError, "enumeration must be the only supertype specified", written);
  const labels = new Set<string>();
  for (const { label, type } of written.arguments ?? []) {
    if (label !== undefined || type.kind !== "typeName" || type.arguments) {
      throw errorAt(SchemaDefinitionError, "an enum's label must be a name or a string", type);
    }
    if (labels.has(type.name)) throw errorAt(SchemaDefinitionError, "enums cannot contain duplicate values", type);
    if ([...type.name].length > MAX_LABEL_LENGTH) {
      throw errorAt(SchemaDefinitionError, `enum labels cannot exceed ${MAX_LABEL_LENGTH} characters`, type);
    }
    labels.add(type.name);
  }
  return [...labels];
}

function storedAs(definition: Defined<"scalarType">, ancestors: readonly ScalarType[]): string {
  const [base, other] = new Set(ancestors.filter((ancestor) => !ancestor.abstract).map((ancestor) => ancestor.base));
  if (other) throw errorAt(SchemaError, "scalar type may not have more than one concrete base type", definition);
  if (base || definition.abstract) return base ?? definition.name;
  const hint = "add one, as in 'extending str' or 'extending enum<A, B>'";
  throw errorAt(SchemaError, "scalar type must have a concrete base type", definition, hint);
}
