// Arithmetic, bit operations, `math::` and the numeric aggregates.
import { literal, sql } from "../../sql.js";
import { aggregate, expressionFunction, fill, invalid, procedure, scalar } from "../define.js";
import { raise } from "../raise.js";
import { postgresType } from "../representation.js";
import { formOf } from "../scalars.js";
import type { Family, Signature } from "../signature.js";

const INTEGERS = ["int16", "int32", "int64"];
const NUMBERS = [...INTEGERS, "float32", "float64", "bigint", "decimal"];

/** For functions that compute with floats, an integer's result is a float. */
const REAL_RESULTS = Object.entries({ int64: "float64", float64: "float64", decimal: "decimal" });

const postgres = (type: string) => formOf(`std::${type}`).postgres;

const arithmetic = [
  ...NUMBERS.flatMap((type) => {
    const binary = `(l: ${type}, r: ${type}) -> ${type}`;
    // The support functions take the widest integer, whose results narrow again with the right overflow error.
    const wide = INTEGERS.includes(type) ? "($1::int8, $2::int8)" : "($1, $2)";
    return [
      ...["+", "-", "*"].map((operator) => scalar(operator + binary, `$1 ${operator} $2`)),
      scalar(`//${binary}`, `gelway_std.floor_divide${wide}::${postgres(type)}`),
      scalar(`%${binary}`, `gelway_std.modulo${wide}::${postgres(type)}`),
      scalar(`+(v: ${type}) -> ${type}`, "$1"),
      scalar(`-(v: ${type}) -> ${type}`, "- $1"),
    ];
  }),
  scalar("/(l: int64, r: int64) -> float64", "$1::float8 / $2::float8"),
  scalar("^(l: int64, r: int64) -> float64", "$1::float8 ^ $2::float8"),
  scalar("^(l: bigint, r: bigint) -> decimal", "$1 ^ $2"),
  ...["float32", "float64", "decimal"].flatMap((type) => [
    scalar(`/(l: ${type}, r: ${type}) -> ${type}`, "$1 / $2"),
    scalar(`^(l: ${type}, r: ${type}) -> ${type}`, `($1 ^ $2)::${postgres(type)}`),
  ]),
];

const bitwise = INTEGERS.flatMap((type) => {
  const width = type.slice("int".length);
  return [
    ...Object.entries({ and: "&", or: "|", xor: "#" }).map(([name, operator]) =>
      scalar(`bit_${name}(l: ${type}, r: ${type}) -> ${type}`, `$1 ${operator} $2`),
    ),
    scalar(`bit_not(r: ${type}) -> ${type}`, "~ $1"),
    scalar(`bit_lshift(val: ${type}, n: int64) -> ${type}`, `gelway_std.shift($1, $2, ${width}, true)`),
    scalar(`bit_rshift(val: ${type}, n: int64) -> ${type}`, `gelway_std.shift($1, $2, ${width}, false)`),
    scalar(`bit_count(val: ${type}) -> int64`, `bit_count($1::int8::bit(${width}))`),
  ];
});

const math = [
  scalar("math::abs(x: anyreal) -> anyreal", "abs($1)"),
  ...Object.entries({ round: "round", "math::ceil": "ceil", "math::floor": "floor" }).flatMap(([name, call]) => [
    ...["int64", "bigint"].map((type) => scalar(`${name}(x: ${type}) -> ${type}`, "$1")),
    ...["float64", "decimal"].map((type) => scalar(`${name}(x: ${type}) -> ${type}`, `${call}($1)`)),
  ]),
  scalar("round(val: decimal, d: int64) -> decimal", "round($1, $2::int4)"),
  ...Object.entries({ exp: "exp", ln: "ln", lg: "log", sqrt: "sqrt" }).flatMap(([name, call]) =>
    REAL_RESULTS.map(([type, result]) =>
      scalar(`math::${name}(x: ${type}) -> ${result}`, `${call}($1::${postgres(result)})`),
    ),
  ),
  scalar("math::log(x: decimal, named base: decimal) -> decimal", "log($2, $1)"),
  ...["acos", "asin", "atan", "cos", "cot", "sin", "tan"].map((name) =>
    scalar(`math::${name}(x: float64) -> float64`, `${name}($1)`),
  ),
  scalar("math::atan2(y: float64, x: float64) -> float64", "atan2($1, $2)"),
  scalar("math::pi() -> float64", "pi()"),
  scalar("math::e() -> float64", "exp(1::float8)"),
  scalar("random() -> float64", "random()", { volatility: "volatile" }),
];

function statistic(name: string, call: string, modifier = ""): Signature[] {
  const message = literal(`invalid input to ${name}(): not enough elements in input set`);
  return REAL_RESULTS.map(([type, result]) =>
    aggregate(`math::${name}(vals: set of ${type}) -> ${modifier}${result}`, (args, types) => {
      const failure = raise(postgresType(types.result), "InvalidValueError", message);
      return sql`coalesce(${fill(`${call}($1)::${postgres(result)}`, ...args)}, ${failure})`;
    }),
  );
}

const aggregates = [
  ...NUMBERS.filter((type) => type !== "int16").map((type) => {
    const result = type === "int32" ? "int64" : type;
    return aggregate(`sum(s: set of ${type}) -> ${result}`, `coalesce(sum($1), 0)::${postgres(result)}`);
  }),
  ...statistic("mean", "avg"),
  ...statistic("stddev", "stddev_samp"),
  ...statistic("stddev_pop", "stddev_pop"),
  ...statistic("var", "var_samp", "optional "),
  ...statistic("var_pop", "var_pop", "optional "),
];

// Postgres rounds a quotient towards zero, and Gel downwards. They differ where this holds.
const ROUNDED_UP = "n % d <> 0 and (n < 0) <> (d < 0)";

export const numbers: Family = {
  signatures: [...arithmetic, ...bitwise, ...math, ...aggregates],
  support: [
    ...Object.entries({ int8: "n / d", numeric: "div(n, d)" }).flatMap(([type, quotient]) => [
      expressionFunction(`floor_divide(n ${type}, d ${type}) returns ${type}`, `${quotient} - (${ROUNDED_UP})::int4`),
      expressionFunction(
        `modulo(n ${type}, d ${type}) returns ${type}`,
        `n % d + case when ${ROUNDED_UP} then d else 0 end`,
      ),
    ]),
    ...["float4", "float8"].flatMap((type) => [
      expressionFunction(`floor_divide(n ${type}, d ${type}) returns ${type}`, `floor(n / d)::${type}`),
      expressionFunction(`modulo(n ${type}, d ${type}) returns ${type}`, `n - floor(n / d)::${type} * d`),
    ]),
    procedure(
      "shift(value anyelement, amount int8, width int4, leftwards bool) returns anyelement",
      `begin
        if amount < 0 then ${invalid("bit_%sshift(): cannot shift by negative amount", "case when leftwards then 'l' else 'r' end")} end if;
        if not leftwards then return value >> least(amount, width - 1)::int4; end if;
        return case when amount < width then value << amount::int4 else 0 end;
      end`,
    ),
  ],
};
