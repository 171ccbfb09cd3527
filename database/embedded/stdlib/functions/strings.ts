// Strings and regular expressions.
import { queryFunction, rows, scalar } from "../define.js";
import { UNICODE } from "../foundation.js";
import type { Family } from "../signature.js";

// A result goes back to the collation of columns and comparisons, so that an index on it serves them.
const PLAIN = 'collate "C"';

export const strings: Family = {
  signatures: [
    scalar("++(l: str, r: str) -> str", "$1 || $2"),
    // `like` needs no collation, but a trigram index serves only the one that it was built with.
    ...["like", "not like", "ilike", "not ilike"].map((name) =>
      scalar(`${name}(string: str, pattern: str) -> bool`, `$1 ${UNICODE} ${name} $2 ${UNICODE}`),
    ),
    scalar("len(str: str) -> int64", "char_length($1)::int8"),
    scalar("contains(haystack: str, needle: str) -> bool", "strpos($1, $2) > 0"),
    scalar("find(haystack: str, needle: str) -> int64", "strpos($1, $2)::int8 - 1"),
    ...Object.entries({ lower: "lower", upper: "upper", title: "initcap" }).map(([name, call]) =>
      scalar(`str_${name}(s: str) -> str`, `${call}($1 ${UNICODE}) ${PLAIN}`),
    ),
    ...Object.entries({ pad_start: "lpad", lpad: "lpad", pad_end: "rpad", rpad: "rpad" }).map(([name, call]) =>
      scalar(`str_${name}(s: str, n: int64, fill: str = ' ') -> str`, `${call}($1, $2::int4, $3)`),
    ),
    ...Object.entries({ trim_start: "ltrim", ltrim: "ltrim", trim_end: "rtrim", rtrim: "rtrim", trim: "btrim" }).map(
      ([name, call]) => scalar(`str_${name}(s: str, tr: str = ' ') -> str`, `${call}($1, $2)`),
    ),
    scalar("str_repeat(s: str, n: int64) -> str", "repeat($1, $2::int4)"),
    scalar("str_replace(s: str, old: str, new: str) -> str", "replace($1, $2, $3)"),
    scalar("str_reverse(s: str) -> str", "reverse($1)"),
    // With a null delimiter Postgres splits into characters, which Gel does with an empty one.
    scalar("str_split(s: str, delimiter: str) -> array<str>", "string_to_array($1, nullif($2, ''))", { strict: false }),
    scalar("re_test(pattern: str, str: str) -> bool", `$2 ${UNICODE} ~ $1 ${UNICODE}`),
    scalar(
      "re_match(pattern: str, str: str) -> optional array<str>",
      `array_replace(regexp_match($2 ${UNICODE}, $1 ${UNICODE}), null, '') ${PLAIN}`,
    ),
    rows("re_match_all(pattern: str, str: str) -> set of array<str>", "gelway_std.all_matches($1, $2)"),
    scalar(
      "re_replace(pattern: str, sub: str, str: str, named flags: str = '') -> str",
      `regexp_replace($3 ${UNICODE}, $1 ${UNICODE}, $2 ${UNICODE}, $4 ${UNICODE}) ${PLAIN}`,
    ),
  ],
  support: [
    queryFunction(
      "all_matches(pattern text, value text) returns setof text[]",
      `select array_replace(found, null, '') from regexp_matches(value ${UNICODE}, pattern, 'g') found`,
    ),
  ],
};
