// The standard library's modules and scalar types, which all models share.
import type { ScalarType } from "./model.js";

/** The roots of the object types. Each model has its own, because they know their descendants. */
export const BASE_OBJECT = "std::BaseObject";
export const OBJECT = "std::Object";

export const standardModules: readonly string[] = [
  ...["std", "std::cal", "std::enc", "std::fts", "std::math", "std::net", "std::pg", "std::lang"],
  ...["ext", "cfg", "schema", "sys"],
];

const scalars = new Map<string, ScalarType>();

/** By qualified name. */
export const standardScalars: ReadonlyMap<string, ScalarType> = scalars;

function define(name: string, parents: readonly ScalarType[], traits: Partial<ScalarType> = {}): ScalarType {
  const lineage = parents.flatMap((parent) => [parent, ...parent.ancestors]);
  const type: ScalarType = {
    kind: "scalar",
    name: `std::${name}`,
    abstract: false,
    ancestors: lineage.filter((ancestor, index) => lineage.lastIndexOf(ancestor) === index),
    base: `std::${name}`,
    constraints: [],
    annotations: {},
    ...traits,
  };
  scalars.set(type.name, type);
  return type;
}

const abstract = { abstract: true };
const anyscalar = define("anyscalar", [], abstract);
const anypoint = define("anypoint", [anyscalar], abstract);
const anydiscrete = define("anydiscrete", [anypoint], abstract);
const anycontiguous = define("anycontiguous", [anypoint], abstract);
const anyreal = define("anyreal", [anyscalar], abstract);
const anyint = define("anyint", [anyreal], abstract);
const anyfloat = define("anyfloat", [anyreal, anycontiguous], abstract);
const anynumeric = define("anynumeric", [anyreal], abstract);
const anyenum = define("anyenum", [anyscalar], abstract);
const int64 = define("int64", [anyint, anydiscrete]);

function defineEnum(name: string, labels: string): ScalarType {
  return define(name, [anyenum], { base: anyenum.name, labels: labels.split(" ") });
}

/** By the name that EdgeQL uses without its module. */
export const std = {
  anyscalar,
  anypoint,
  anydiscrete,
  anycontiguous,
  anyreal,
  anyint,
  anyfloat,
  anynumeric,
  anyenum,
  bool: define("bool", [anyscalar]),
  bytes: define("bytes", [anyscalar]),
  uuid: define("uuid", [anyscalar]),
  str: define("str", [anyscalar]),
  json: define("json", [anyscalar]),
  datetime: define("datetime", [anycontiguous]),
  duration: define("duration", [anycontiguous]),
  int16: define("int16", [anyint]),
  int32: define("int32", [anyint, anydiscrete]),
  int64,
  float32: define("float32", [anyfloat]),
  float64: define("float64", [anyfloat]),
  decimal: define("decimal", [anynumeric, anycontiguous]),
  bigint: define("bigint", [anynumeric, anyint]),
  sequence: define("sequence", [int64], { abstract: true, base: int64.name }),
  local_datetime: define("cal::local_datetime", [anycontiguous]),
  local_date: define("cal::local_date", [anydiscrete]),
  local_time: define("cal::local_time", [anyscalar]),
  relative_duration: define("cal::relative_duration", [anyscalar]),
  date_duration: define("cal::date_duration", [anyscalar]),
  document: define("fts::document", []),
  Endian: defineEnum("Endian", "Little Big"),
  JsonEmpty: defineEnum("JsonEmpty", "ReturnEmpty ReturnTarget Error UseNull DeleteKey"),
  Base64Alphabet: defineEnum("enc::Base64Alphabet", "standard urlsafe"),
  Weight: defineEnum("fts::Weight", "A B C D"),
  Language: defineEnum(
    "fts::Language",
    "ara hye eus cat dan nld eng fin fra deu ell hin hun ind gle ita nor por ron rus spa swe tur",
  ),
  PGLanguage: defineEnum(
    "fts::PGLanguage",
    "xxx_simple ara hye eus cat dan nld eng fin fra deu ell hin hun ind gle ita lit npi nor por ron rus srp spa swe tam tur yid",
  ),
} as const;

/** Whether a qualified name belongs to Gel or to an extension, and not to the user. */
export function isStandardName(name: string): boolean {
  return /^(std|ext|cfg|schema|sys)::/.test(name);
}

export function extendsScalar(type: ScalarType, ancestor: ScalarType): boolean {
  return type === ancestor || type.ancestors.includes(ancestor);
}
