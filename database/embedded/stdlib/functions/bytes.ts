// Bytes, their conversions, `enc::` and UUIDs.
import { expressionFunction, invalid, procedure, scalar } from "../define.js";
import { formOf } from "../scalars.js";
import type { Family } from "../signature.js";

const BASE64_OPTIONS =
  "named alphabet: enc::Base64Alphabet = std::enc::Base64Alphabet.standard, named padding: bool = true";

export const bytes: Family = {
  signatures: [
    scalar("++(l: bytes, r: bytes) -> bytes", "$1 || $2"),
    scalar("len(bytes: bytes) -> int64", "length($1)::int8"),
    scalar("contains(haystack: bytes, needle: bytes) -> bool", "position($2 in $1) > 0"),
    scalar("find(haystack: bytes, needle: bytes) -> int64", "position($2 in $1)::int8 - 1"),
    scalar("bytes_get_bit(bytes: bytes, num: int64) -> int64", "get_bit($1, $2)::int8"),
    scalar("bit_count(bytes: bytes) -> int64", "bit_count($1)"),
    scalar("array_join(array: array<bytes>, delimiter: bytes) -> bytes", "gelway_std.join_bytes($1, $2)"),
    scalar("to_str(b: bytes) -> str", "convert_from($1, 'UTF8')"),
    scalar("to_bytes(s: str) -> bytes", "convert_to($1, 'UTF8')"),
    scalar("to_bytes(j: json) -> bytes", "convert_to($1::text, 'UTF8')"),
    scalar("to_bytes(val: uuid) -> bytes", "uuid_send($1)"),
    scalar("to_uuid(val: bytes) -> uuid", "encode(gelway_std.sized($1, 16, 'to_uuid'), 'hex')::uuid"),
    ...[16, 32, 64].flatMap((bits) => {
      const type = `int${bits}`;
      const { postgres } = formOf(`std::${type}`);
      const digits = `encode(gelway_std.in_byte_order(gelway_std.sized($1, ${bits / 8}, 'to_${type}'), $2), 'hex')`;
      return [
        scalar(`to_bytes(val: ${type}, endian: Endian) -> bytes`, `gelway_std.in_byte_order(${postgres}send($1), $2)`),
        // The bits fill an int64 from the top, and the shift down keeps their sign.
        scalar(
          `to_${type}(val: bytes, endian: Endian) -> ${type}`,
          `(('x' || ${digits})::bit(64)::int8 >> ${64 - bits})::${postgres}`,
        ),
      ];
    }),
    scalar(`enc::base64_encode(data: bytes, ${BASE64_OPTIONS}) -> str`, "gelway_std.to_base64($1, $2, $3)"),
    scalar(`enc::base64_decode(data: str, ${BASE64_OPTIONS}) -> bytes`, "gelway_std.from_base64($1, $2, $3)"),
    scalar("uuid_generate_v4() -> uuid", "gen_random_uuid()", { volatility: "volatile" }),
    scalar("uuid_generate_v1mc() -> uuid", "gelway_std.time_uuid()", { volatility: "volatile" }),
  ],
  support: [
    expressionFunction(
      "join_bytes(parts bytea[], delimiter bytea) returns bytea",
      "(select coalesce(string_agg(part, delimiter), '') from unnest(parts) part)",
      "immutable strict",
    ),
    procedure(
      "sized(value bytea, size int4, caller text) returns bytea",
      `begin
        if length(value) <> size then ${invalid("%s(): the argument must be exactly %s bytes long", "caller", "size")} end if;
        return value;
      end`,
    ),
    procedure(
      "in_byte_order(value bytea, endian text) returns bytea",
      `declare reversed bytea = '';
      begin
        if endian = 'Big' then return value; end if;
        for place in 1..length(value) loop reversed = substr(value, place, 1) || reversed; end loop;
        return reversed;
      end`,
    ),
    expressionFunction(
      "to_base64(value bytea, alphabet text, padding bool) returns text",
      `translate(
        encode(value, 'base64'),
        '+/=' || chr(10),
        case alphabet when 'urlsafe' then '-_' else '+/' end || case when padding then '=' else '' end)`,
      "immutable strict",
    ),
    expressionFunction(
      "from_base64(value text, alphabet text, padding bool) returns bytea",
      `decode(
        case alphabet when 'urlsafe' then translate(value, '-_', '+/') else value end
          || case when padding then '' else repeat('=', -length(value) & 3) end,
        'base64')`,
      "immutable strict",
    ),
    // RFC 9562, version 1: tenths of a microsecond since 1582, then a random clock sequence and multicast node.
    procedure(
      "time_uuid() returns uuid",
      `declare
        ticks int8 = extract(epoch from clock_timestamp()) * 10000000 + 122192928000000000;
        stamp bytea = int8send(ticks | (1::int8 << 60));
        tail bytea = substr(uuid_send(gen_random_uuid()), 9);
      begin
        tail = set_byte(tail, 2, get_byte(tail, 2) | 1);
        return encode(substr(stamp, 5) || substr(stamp, 3, 2) || substr(stamp, 1, 2) || tail, 'hex')::uuid;
      end`,
      "volatile",
    ),
  ],
};
