// Values on their way to the database. Each is checked before anything runs, and none is rounded.

import { ExactNumber, exactNumber, getKey, isJsonList, isJsonObject, type Json } from "../../schema/json.js";
import { DECIMAL, shown, wholeNumber } from "../../schema/scalars.js";
import type { RangeType, ScalarType, TupleType, ValueType } from "../../schema/values.js";
import { refusal } from "../errors.js";
import { isWholeTemporal, temporalExample } from "./temporal.js";

/**
 * The value in the JSON form from which Gel casts that type: an enum's own label, a range with all its keys.
 * A malformed one throws `INVALID_VALUE`, or `NUMERIC_OUT_OF_RANGE`, and names `path`.
 */
export function checkValue(type: ValueType, value: Json | undefined, path: string): Json {
  switch (type.kind) {
    case "scalar":
      return checkScalar(type, value ?? null, path);
    case "enum": {
      // Inside a tuple, which is JSON, an enum goes by its own label.
      const label = typeof value === "string" ? (type.labels.get(value) ?? value) : undefined;
      return label !== undefined && type.source.labels?.includes(label) ? label : refuse(path, type.name, value);
    }
    case "array":
      return list(value, path).map((item, index) => checkValue(type.element, item, `${path}[${index}]`));
    case "range":
      return checkRange(type, value, path);
    case "multirange":
      return list(value, path).map((item, index) => checkRange(type, item, `${path}[${index}]`));
    case "tuple":
      return checkTuple(type, value, path);
  }
}

type Fault = "INVALID_VALUE" | "NUMERIC_OUT_OF_RANGE";

function refuse(path: string, expected: string, value: Json | undefined, code: Fault = "INVALID_VALUE"): never {
  throw refusal(code, `Invalid value for ${path}: expected ${expected}, but got ${shown(value ?? null)}`);
}

function list(value: Json | undefined, path: string): readonly Json[] {
  return isJsonList(value) ? value : refuse(path, "a list", value);
}

const BITS: Readonly<Record<string, number>> = { "std::int16": 16, "std::int32": 32, "std::int64": 64 };
const UUID = /^[\da-f]{8}-?(?:[\da-f]{4}-?){3}[\da-f]{12}$/i;

function checkScalar({ base }: ScalarType, value: Json, path: string): Json {
  switch (base) {
    case "std::json":
      return checkJson(value, path);
    case "std::bool":
      return typeof value === "boolean" ? value : refuse(path, "true or false", value);
    case "std::str":
      return typeof value === "string" ? checkText(value, path) : refuse(path, "a string", value);
    case "std::uuid":
      return typeof value === "string" && UUID.test(value) ? standardUuid(value) : refuse(path, "a UUID", value);
    case "std::bytes":
      return typeof value === "string" && /^[A-Za-z\d+/\n]*={0,2}$/.test(value) ? value : refuse(path, "base64", value);
    case "std::int16":
    case "std::int32":
    case "std::int64":
    case "std::bigint":
      return checkInteger(value, BITS[base], path);
    case "std::float32":
    case "std::float64": {
      if (value === "NaN" || value === "Infinity" || value === "-Infinity") return value;
      const plain = Number(numberText(value, path));
      const stored = base === "std::float32" ? Math.fround(plain) : plain;
      return Number.isFinite(stored) ? plain : refuse(path, "a smaller number", value, "NUMERIC_OUT_OF_RANGE");
    }
    case "std::decimal":
      return exactNumber(numberText(value, path));
    default:
      if (typeof value === "string" && isWholeTemporal(base, value)) return value.trim();
      return refuse(path, `a ${base.replace(/.*::/, "")} such as "${temporalExample(base)}"`, value);
  }
}

function standardUuid(text: string): string {
  const whole =
    text.length === 36 ? text : text.replaceAll("-", "").replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  return whole.toLowerCase();
}

function numberText(value: Json, path: string): string {
  const text =
    typeof value === "number" || typeof value === "string" || value instanceof ExactNumber ? String(value) : "";
  return DECIMAL.test(text) ? text.replace(/^(-?)0+(?=\d)/, "$1") : refuse(path, "a number", value);
}

function checkInteger(value: Json, bits: number | undefined, path: string): Json {
  if (typeof value === "number" && Number.isSafeInteger(value) && Math.abs(value) < 2 ** ((bits ?? 64) - 1))
    return value;
  const text = wholeNumber(numberText(value, path));
  if (!/^-?\d+$/.test(text)) refuse(path, "a whole number", value);
  if (bits && (text.length > 20 || BigInt.asIntN(bits, BigInt(text)) !== BigInt(text))) {
    refuse(path, `a number that fits ${bits} bits`, value, "NUMERIC_OUT_OF_RANGE");
  }
  return exactNumber(text);
}

/** Postgres cannot store U+0000, and half of a surrogate pair would silently become U+FFFD. */
function checkText(text: string, path: string): string {
  return text.includes("\0") || !text.isWellFormed() ? refuse(path, "Unicode text without U+0000", text) : text;
}

function checkJson(value: Json, path: string): Json {
  if (typeof value === "string") checkText(value, path);
  else if (isJsonList(value)) for (const item of value) checkJson(item, path);
  else if (isJsonObject(value)) checkJson([Object.keys(value), Object.values(value)], path);
  return value;
}

const RANGE_KEYS = ["lower", "upper", "inc_lower", "inc_upper", "empty"];

function checkRange({ element }: RangeType, value: Json | undefined, path: string): Json {
  // A misspelt bound must not pass for no bound.
  if (!isJsonObject(value) || !Object.keys(value).every((key) => RANGE_KEYS.includes(key))) {
    return refuse(path, `a range, whose keys are ${RANGE_KEYS.join(", ")}`, value);
  }
  const flag = (name: string, fallback: boolean) => {
    const given = getKey(value, name) ?? fallback;
    return typeof given === "boolean" ? given : refuse(`${path}.${name}`, "true or false", given);
  };
  const bound = (name: string) => {
    const given = getKey(value, name) ?? null;
    return given === null ? null : checkScalar(element, given, `${path}.${name}`);
  };
  const [lower, upper] = [bound("lower"), bound("upper")];
  const range = { lower, upper, inc_lower: flag("inc_lower", lower !== null), inc_upper: flag("inc_upper", false) };
  if (!flag("empty", false)) return range;
  const isEmpty = lower === null || upper === null || String(lower) === String(upper);
  return isEmpty ? { empty: true } : refuse(path, "no bounds on an empty range", value);
}

function checkTuple({ elements }: TupleType, value: Json | undefined, path: string): Json {
  const names = elements.flatMap(({ name }) => name ?? []);
  const given: readonly (Json | undefined)[] = isJsonList(value) ? value : names.map((name) => getKey(value, name));
  const size = isJsonObject(value) ? Object.keys(value).length : given.length;
  if (size !== elements.length || given.length !== size || given.includes(undefined)) {
    refuse(
      path,
      names.length > 0 ? `an object with ${names.join(", ")}` : `a list of ${elements.length} values`,
      value,
    );
  }
  const checked = elements.map(({ name, type }, index) => checkValue(type, given[index], `${path}.${name ?? index}`));
  return names.length > 0 ? Object.fromEntries(names.map((name, index) => [name, checked[index] ?? null])) : checked;
}
