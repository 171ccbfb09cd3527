// Verified claims become the schema's globals, as `auth.globals` maps them.
import type { Catalog, TypeReference } from "../../edgeql/catalog.js";
import { didYouMean } from "../../edgeql/errors.js";
import { ConfigError } from "../config/mistake.js";
import { type Claims, claimAt } from "./caller.js";

export type Binding = { readonly globals: Readonly<Record<string, unknown>> } | { readonly fault: string };

const TOKEN = "$token";

export function globalsBinder(
  mapping: Readonly<Record<string, string>>,
  catalog: Catalog,
): (claims: Claims, token?: string) => Binding {
  const targets = Object.entries(mapping).map(([name, claim]) => ({ claim, global: settableGlobal(name, catalog) }));
  return (claims, token) => {
    const globals: Record<string, unknown> = {};
    for (const { claim, global } of targets) {
      const given = (claim === TOKEN ? token : claimAt(claims, claim)) ?? null;
      const value = given === null ? null : convert(given, global.type, catalog);
      if (value === undefined)
        return { fault: `The token's "${claim}" claim does not have the type that is expected.` };
      // Null empties a global, so that a default cannot stand in for a missing claim.
      if (value !== null || (global.hasDefault && !global.required)) globals[global.name] = value;
    }
    return { globals };
  };
}

function settableGlobal(name: string, catalog: Catalog) {
  const path = ["auth", "globals", name];
  const global = catalog.globals.find((each) => each.name === name || each.name === `default::${name}`);
  if (global?.computed) throw new ConfigError({ path, problem: "this global is computed, and cannot be set" });
  if (global) return global;
  const names = catalog.globals.map((each) => each.name.replace(/^default::/, ""));
  throw new ConfigError({ path, problem: "the schema has no such global", hint: didYouMean(name, names) });
}

/** Gives undefined for a value that does not fit. Numbers go as text, which both back ends take. */
function convert(value: unknown, type: TypeReference, catalog: Catalog): unknown {
  if (type.kind === "array") {
    const elements = [value].flat().map((element) => convert(element, type.element, catalog));
    return elements.includes(undefined) ? undefined : elements;
  }
  if (type.kind !== "scalar") return value;
  const custom = catalog.scalarTypes.find(({ name }) => name === type.name);
  const base = custom?.base ?? type.name;
  if (base === "std::json") return value;
  if (base === "std::bool") return typeof value === "boolean" ? value : undefined;
  // A larger number lost digits when the token was decoded, and might now name somebody else.
  const isExact = typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  if (typeof value !== "string" && !isExact) return undefined;
  const text = String(value);
  return (custom?.labels?.includes(text) ?? FORMS[base]?.test(text) ?? true) ? text : undefined;
}

const INTEGER = /^-?\d+$/;
const FORMS: Readonly<Record<string, RegExp>> = {
  "std::uuid": /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i,
  "std::int16": INTEGER,
  "std::int32": INTEGER,
  "std::int64": INTEGER,
  "std::bigint": INTEGER,
};
