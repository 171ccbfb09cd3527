// How the values of a query look in TypeScript. Results arrive as JSON, and arguments must suit the `gel` client too.
import type { Cardinality, ResultType } from "../../edgeql/catalog.js";
import type { Names } from "../../schema/names.js";

const NUMBERS = /^std::(int|float)\d+$/;
/** The `gel` client takes these only as its own classes, or as a `Date`, which has no microseconds. */
const TIMES = /^std::(datetime|duration|cal::\w+)$/;

export function keyOf(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
}

export function pascalCase(name: string): string {
  return name.replace(/(?:^|[_\P{ID_Continue}]+)(\p{ID_Continue}?)/gu, (_, first: string) => first.toUpperCase());
}

/** How an argument reaches the database: as it is, or as text that the query is made to cast. */
export function passingOf(type: ResultType): "plain" | "text" | "json" {
  const element = type.kind === "array" ? type.element : type;
  if (element.kind === "scalar") return TIMES.test(element.name) ? "text" : "plain";
  return "json";
}

function scalarOf(name: string, labels: readonly string[] | undefined): string {
  if (labels) return labels.map((label) => JSON.stringify(label)).join(" | ");
  if (NUMBERS.test(name)) return "number";
  if (name === "std::bool") return "boolean";
  if (name === "std::bigint") return "bigint";
  return name === "std::json" ? "unknown" : "string";
}

function listOf(element: string): string {
  return /^[\w[\]]+$/.test(element) ? `${element}[]` : `Array<${element}>`;
}

function tupleOf(elements: readonly { readonly name?: string; readonly type: string }[]): string {
  const parts = elements.map(({ name, type }) => (name === undefined ? type : `${keyOf(name)}: ${type}`));
  return elements[0]?.name === undefined ? `[${parts.join(", ")}]` : `{ ${parts.join("; ")} }`;
}

export function argumentType(type: ResultType, inJson = passingOf(type) === "json"): string {
  switch (type.kind) {
    case "scalar":
      if (type.name === "std::datetime") return "Date | string";
      return type.name === "std::bytes" && !inJson ? "Uint8Array" : scalarOf(type.name, type.labels);
    case "array":
      return `ReadonlyArray<${argumentType(type.element, inJson)}>`;
    case "tuple":
      return tupleOf(type.elements.map(({ name, type }) => ({ name, type: argumentType(type, inJson) })));
    case "range": {
      const bound = argumentType(type.element, inJson);
      return `{ lower?: ${bound} | null; upper?: ${bound} | null; inc_lower: boolean; inc_upper: boolean }`;
    }
    case "multirange":
      return argumentType({ kind: "array", element: { ...type, kind: "range" } }, inJson);
    case "shape":
      return "never";
  }
}

/** Declares an interface for each distinct shape, named after the place where it first occurs. */
export class ResultTypes {
  private readonly interfaces = new Map<string, string>();
  private readonly pending: string[] = [];

  constructor(private readonly names: Names) {}

  /** The declarations that have been made since the last call. */
  takeDeclarations(): string[] {
    return this.pending.splice(0);
  }

  set(type: ResultType, { multi, required }: Cardinality, name: string): string {
    const element = this.element(type, name);
    return multi ? listOf(element) : required || element === "unknown" ? element : `${element} | null`;
  }

  private element(type: ResultType, name: string): string {
    switch (type.kind) {
      case "scalar":
        return scalarOf(type.name, type.labels);
      case "array":
        return listOf(this.element(type.element, name));
      case "tuple":
        return tupleOf(
          type.elements.map((each, index) => ({
            name: each.name,
            type: this.element(each.type, name + pascalCase(each.name ?? String(index))),
          })),
        );
      case "range": {
        const bound = `${this.element(type.element, name)} | null`;
        return `{ empty: true } | { lower: ${bound}; upper: ${bound}; inc_lower: boolean; inc_upper: boolean }`;
      }
      case "multirange":
        return listOf(this.element({ ...type, kind: "range" }, name));
      case "shape":
        return this.declare(
          type.fields.map(
            (field) => `  ${keyOf(field.name)}: ${this.set(field.type, field, name + pascalCase(field.name))};\n`,
          ),
          name,
        );
    }
  }

  private declare(members: readonly string[], wanted: string): string {
    const identity = members.toSorted().join("");
    const known = this.interfaces.get(identity);
    if (known) return known;
    const name = this.names.claim(wanted);
    this.interfaces.set(identity, name);
    this.pending.push(`export interface ${name} {\n${members.join("")}}`);
    return name;
  }
}

/** Where a value holds numbers that `JSON.parse` may round, as the generated `$Exact` writes it. */
export function exactPlaces(type: ResultType, multi = false): string | undefined {
  const each = (places: string | undefined) => places && `[${places}]`;
  const keyed = (entries: readonly (readonly [string, string | undefined])[]) => {
    const members = entries.flatMap(([key, places]) => (places ? `${keyOf(key)}: ${places}` : []));
    return members.length > 0 ? `{ ${members.join(", ")} }` : undefined;
  };
  if (multi) return each(exactPlaces(type));
  switch (type.kind) {
    case "scalar":
      return /^std::(int64|bigint|decimal)$/.test(type.name) ? `"${type.name.slice("std::".length)}"` : undefined;
    case "array":
      return exactPlaces(type.element, true);
    case "multirange":
      return exactPlaces({ ...type, kind: "range" }, true);
    case "range":
      return keyed(["lower", "upper"].map((bound) => [bound, exactPlaces(type.element)]));
    case "tuple":
      return keyed(type.elements.map((element, index) => [element.name ?? String(index), exactPlaces(element.type)]));
    case "shape":
      return keyed(type.fields.map((field) => [field.name, exactPlaces(field.type, field.multi)]));
  }
}
