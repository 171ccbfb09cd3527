// Gel's extensions that wrap one of Postgres's: `ext::pg_trgm`, `ext::pg_unaccent` and `ext::pgcrypto`.
import type { Volatility } from "../../model/model.js";
import { expressionFunction, scalar } from "../define.js";
import { UNICODE } from "../foundation.js";
import { formOf } from "../scalars.js";
import type { Family, Signature } from "../signature.js";

type Entry = readonly [heading: string, expression: string, volatility?: Volatility];

/**
 * Postgres's extension may be installed already, in any schema. So each function gets a wrapper of ours, whose names
 * are bound when it is created. The planner sees through a wrapper, and still finds an index for its operator.
 */
function extension(name: string, postgresName: string, entries: readonly Entry[]): Family {
  const functions = entries.map(([heading, expression, volatility = "immutable"]) => {
    const routine = `${name}_${heading.slice(0, heading.indexOf("("))}`;
    const places = Array.from(heading.matchAll(/: /g), (_, index) => `$${index + 1}`);
    const call = `gelway_std.${routine}(${places.join(", ")})`;
    const signature = scalar(`ext::${name}::${heading}`, call, { volatility, extension: name });
    return { signature, wrapper: expressionFunction(routine + postgresHeading(signature), expression, volatility) };
  });
  return {
    signatures: functions.map(({ signature }) => signature),
    support: [
      `create extension if not exists ${postgresName} schema gelway_std`,
      `do $install$
      declare path text = current_setting('search_path');
      begin
        perform set_config('search_path', extnamespace::regnamespace::text, true) from pg_extension where extname = '${postgresName}';
        ${functions.map(({ wrapper }) => `execute $wrapper$${wrapper}$wrapper$;`).join("\n")}
        perform set_config('search_path', path, true);
      end $install$`,
    ],
  };
}

function postgresHeading({ parameters, result }: Signature): string {
  return `(${parameters.map(({ type }) => formOf(type).postgres).join(", ")}) returns ${formOf(result).postgres}`;
}

const TRIGRAM_MEASURES = [
  { prefix: "", test: "%", distance: "<->" },
  { prefix: "word_", test: "<%", distance: "<<->" },
  { prefix: "strict_word_", test: "<<%", distance: "<<<->" },
];

/** By Gel's name. */
export const extensions: ReadonlyMap<string, Family> = new Map([
  [
    "pg_trgm",
    extension(
      "pg_trgm",
      "pg_trgm",
      TRIGRAM_MEASURES.flatMap(({ prefix, test, distance }): Entry[] => [
        [`${prefix}similarity(a: str, b: str) -> float32`, `1::float4 - ($1 ${distance} $2)`],
        [`${prefix}similarity_dist(a: str, b: str) -> float32`, `$1 ${UNICODE} ${distance} $2`],
        [`${prefix}similar(a: str, b: str) -> bool`, `$1 ${UNICODE} ${test} $2`, "stable"],
      ]),
    ),
  ],
  [
    "pg_unaccent",
    extension("pg_unaccent", "unaccent", [["unaccent(text: str) -> str", "unaccent('unaccent'::regdictionary, $1)"]]),
  ],
  [
    "pgcrypto",
    extension("pgcrypto", "pgcrypto", [
      ...["str", "bytes"].flatMap((type): Entry[] => [
        [`digest(data: ${type}, type: str) -> bytes`, "digest($1, $2)"],
        [`hmac(data: ${type}, key: ${type}, type: str) -> bytes`, "hmac($1, $2, $3)"],
      ]),
      ["gen_salt() -> str", "gen_salt('bf')", "volatile"],
      ["gen_salt(type: str) -> str", "gen_salt($1)", "volatile"],
      ["gen_salt(type: str, iter_count: int64) -> str", "gen_salt($1, $2::int4)", "volatile"],
      ["crypt(password: str, salt: str) -> str", "crypt($1, $2)"],
    ]),
  ],
]);
