// The GraphQL scalars that Gel's values need beyond the built-in ones. None of them rounds a number.
import { GraphQLError, GraphQLScalarType, Kind, print, type ValueNode } from "graphql";
import { ExactNumber, exactNumber, type Json, toJson } from "./json.js";

export type BigNumbers = "number" | "string";
type CustomCarrier = "Int64" | "Bigint" | "Decimal" | "JSON" | "Bytes";

const INTEGER = /^-?\d+$/;
export const DECIMAL = /^-?\d+(?:\.\d+)?(?:[eE][-+]?\d{1,5})?$/;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

const NUMBERS = {
  Int64: {
    description: "A whole number from -2^63 to 2^63 - 1. As input it may also be a string of digits.",
    accepts: (text: string) =>
      INTEGER.test(text) && text.length < 21 && BigInt.asIntN(64, BigInt(text)) === BigInt(text),
  },
  Bigint: {
    description: "A whole number of any size. As input it may also be a string of digits.",
    accepts: (text: string) => INTEGER.test(text),
  },
  Decimal: {
    description: "A decimal number of any precision. As input it may also be a string.",
    accepts: (text: string) => DECIMAL.test(text),
  },
};

export function customScalar(carrier: CustomCarrier, name: string, bigNumbers: BigNumbers): GraphQLScalarType {
  if (carrier === "JSON") return jsonScalar(name);
  if (carrier === "Bytes") return bytesScalar(name);
  const { description, accepts } = NUMBERS[carrier];
  const parse = (value: unknown) => {
    const text = numberText(value, carrier !== "Decimal");
    if (text === undefined || !accepts(text)) throw new GraphQLError(`${name} cannot represent ${shown(value)}`);
    return exactNumber(text);
  };
  return new GraphQLScalarType({
    name,
    description,
    serialize: (value) => (bigNumbers === "string" ? String(parse(value)) : parse(value)),
    parseValue: parse,
    parseLiteral(node) {
      if (node.kind === Kind.STRING) return parse(node.value);
      if (node.kind === Kind.INT || node.kind === Kind.FLOAT) return parse(new ExactNumber(node.value));
      throw new GraphQLError(`${name} cannot represent ${print(node)}`, { nodes: node });
    },
  });
}

/** The number as JSON would write it: no leading zeros, and only digits in a whole one. */
function numberText(value: unknown, whole: boolean): string | undefined {
  if (!["number", "bigint", "string"].includes(typeof value) && !(value instanceof ExactNumber)) return undefined;
  const text = String(value).replace(/^(-?)0+(?=\d)/, "$1");
  return whole && typeof value !== "string" ? wholeNumber(text) : text;
}

/** `1.5e3` and `1500.0` are `1500`. Any other text is given back. */
export function wholeNumber(text: string): string {
  const [, sign, whole, fraction = "", exponent = "0"] =
    /^(-?)(\d+)(?:\.(\d+))?(?:[eE]\+?(\d{1,3}))?$/.exec(text) ?? [];
  const shift = Number(exponent);
  if (whole === undefined || /[1-9]/.test(fraction.slice(shift))) return text;
  return sign + (whole + fraction.slice(0, shift).padEnd(shift, "0")).replace(/^0+(?=\d)/, "");
}

/** A value for an error's message. */
export function shown(value: unknown): string {
  if (typeof value === "object" && value !== null && !(value instanceof ExactNumber)) {
    return Array.isArray(value) ? "a list" : "an object";
  }
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}

function bytesScalar(name: string): GraphQLScalarType {
  const parse = (value: unknown) => {
    if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
    if (typeof value === "string" && value.length % 4 === 0 && BASE64.test(value)) return value;
    throw new GraphQLError(`${name} takes base64 text, and cannot represent ${shown(value)}`);
  };
  return new GraphQLScalarType({ name, description: "Bytes, as base64 text.", serialize: parse, parseValue: parse });
}

function jsonScalar(name: string): GraphQLScalarType {
  return new GraphQLScalarType({
    name,
    description: "Any JSON value. Tuples and ranges take this form too.",
    parseValue: (value) => value,
    parseLiteral: (node, variables) => jsonOfLiteral(node, (variable) => toJson(variables?.[variable])),
  });
}

/** A literal as JSON, with its numbers exact. */
export function jsonOfLiteral(node: ValueNode, variable: (name: string) => Json): Json {
  switch (node.kind) {
    case Kind.VARIABLE:
      return variable(node.name.value);
    case Kind.NULL:
      return null;
    case Kind.INT:
    case Kind.FLOAT:
      return exactNumber(node.value);
    case Kind.LIST:
      return node.values.map((item) => jsonOfLiteral(item, variable));
    case Kind.OBJECT:
      return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, jsonOfLiteral(value, variable)]));
    default:
      return node.value;
  }
}
