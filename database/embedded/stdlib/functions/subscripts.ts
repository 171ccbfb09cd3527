// Indexing and slicing of strings, bytes, arrays and JSON.
import { expressionFunction, fill, invalid, procedure, scalar } from "../define.js";
import { fromArrayElement } from "../representation.js";
import type { Family } from "../signature.js";

const BOUNDS = "start: int64 = 0, stop: int64 = 9223372036854775807";

export const subscripts: Family = {
  signatures: [
    ...["str", "bytes", "json"].flatMap((type) => [
      scalar(`[](l: ${type}, r: int64) -> ${type}`, "gelway_std.item($1, $2)"),
      scalar(`[:](l: ${type}, ${BOUNDS}) -> ${type}`, "gelway_std.slice($1, $2, $3)"),
    ]),
    scalar("[](l: json, r: str) -> json", "gelway_std.member($1, $2)"),
    scalar("[](l: array<anytype>, r: int64) -> anytype", (args, { result }) =>
      fromArrayElement(fill("gelway_std.item($1, $2)", ...args), result),
    ),
    scalar(`[:](l: array<anytype>, ${BOUNDS}) -> array<anytype>`, "gelway_std.slice($1, $2, $3)"),
  ],
  support: [
    // A negative index counts from the end.
    expressionFunction(
      "from_start(index int8, size int4) returns int8",
      "case when index < 0 then size + index else index end",
    ),
    expressionFunction(
      "clamp(index int8, size int4) returns int4",
      "least(greatest(gelway_std.from_start(index, size), 0), size)::int4",
    ),
    // Postgres's position, from 1, of an index that must be below `size + spare`.
    procedure(
      "place(index int8, size int4, subject text, spare int4 = 0) returns int4",
      `declare counted int8 = gelway_std.from_start(index, size);
      begin
        if counted < 0 or counted >= size + spare then ${invalid("%s index %s is out of bounds", "subject", "index")} end if;
        return counted + 1;
      end`,
    ),
    ...Object.entries({ text: "string", bytea: "byte string" }).flatMap(([type, subject]) => [
      expressionFunction(
        `item(value ${type}, index int8) returns ${type}`,
        `substr(value, gelway_std.place(index, length(value), '${subject}'), 1)`,
      ),
      procedure(
        `slice(value ${type}, start int8, stop int8) returns ${type}`,
        `declare skipped int4 = gelway_std.clamp(start, length(value));
        begin return substr(value, skipped + 1, greatest(gelway_std.clamp(stop, length(value)) - skipped, 0)); end`,
      ),
    ]),
    expressionFunction(
      "item(value anyarray, index int8) returns anyelement",
      "value[gelway_std.place(index, cardinality(value), 'array')]",
    ),
    procedure(
      "slice(value anyarray, start int8, stop int8) returns anyarray",
      "begin return value[gelway_std.clamp(start, cardinality(value)) + 1 : gelway_std.clamp(stop, cardinality(value))]; end",
    ),
    procedure(
      "item(value jsonb, index int8) returns jsonb",
      `begin
        case jsonb_typeof(value)
          when 'array' then return value -> (gelway_std.place(index, jsonb_array_length(value), 'JSON') - 1);
          when 'string' then return to_jsonb(gelway_std.item(value #>> '{}', index));
          else ${invalid("cannot index JSON %s by int64", "jsonb_typeof(value)")}
        end case;
      end`,
    ),
    procedure(
      "member(value jsonb, key text) returns jsonb",
      `begin
        if jsonb_typeof(value) <> 'object' then ${invalid("cannot index JSON %s by str", "jsonb_typeof(value)")} end if;
        if not value ? key then ${invalid("JSON index %L is out of bounds", "key")} end if;
        return value -> key;
      end`,
    ),
    procedure(
      "slice(value jsonb, start int8, stop int8) returns jsonb",
      `begin
        case jsonb_typeof(value)
          when 'array' then return to_jsonb(gelway_std.slice(array(select jsonb_array_elements(value)), start, stop));
          when 'string' then return to_jsonb(gelway_std.slice(value #>> '{}', start, stop));
          else ${invalid("cannot slice JSON %s", "jsonb_typeof(value)")}
        end case;
      end`,
    ),
  ],
};
