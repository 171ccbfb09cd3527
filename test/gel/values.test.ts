import { Duration, InvalidValueError, LocalDate, NumericOutOfRangeError } from "gel";
import { describe, expect, test } from "vitest";
import { exactCodecs } from "../../database/gel/codecs.js";

const encode = (type, value) => exactCodecs[type].toDatabase(value);

describe("an argument for Gel", () => {
  test.each([
    ["std::int64", "9007199254740993", 9007199254740993n],
    ["std::bigint", 1e21, 10n ** 21n],
    ["std::decimal", "1.5e-7", "0.00000015"],
    ["std::decimal", "-12.50E3", "-12500"],
    ["std::decimal", "0.10", "0.10"],
    ["std::float64", "-inf", -Infinity],
    ["std::datetime", "1970-01-01T02:00:00.000001+02:00", 1n],
    ["std::datetime", "1969-12-31 23:59:59.9999985Z", -2n],
    ["std::datetime", new Date(1), 1000n],
    ["cal::local_date", new LocalDate(2024, 2, 29), [2024, 2, 29]],
    ["cal::local_time", "00:01", 60_000_000n],
    ["std::duration", "1 hour -0.5 seconds", 3_599_500_000n],
    ["std::duration", new Duration(0, 0, 0, 0, -1, -30), -5_400_000_000n],
    ["cal::relative_duration", "P1Y2M-3DT4M", [14, -3, 240_000_000n]],
    ["cal::relative_duration", "2 weeks -00:00:01", [0, 14, -1_000_000n]],
    ["cal::date_duration", "1 month 2 days", [1, 2]],
  ])("%s %s is exact", (type, value, wire) => {
    expect(encode(type, value)).toEqual(wire);
  });

  test.each([
    ["std::int16", 32768, NumericOutOfRangeError],
    ["std::int64", "9223372036854775808", NumericOutOfRangeError],
    ["std::float32", "1e39", NumericOutOfRangeError],
    ["std::decimal", "1e999999999", NumericOutOfRangeError],
    ["std::int32", 1.5, InvalidValueError],
    ["std::uuid", "nope", InvalidValueError],
    ["std::datetime", "2020-01-01T00:00:00", InvalidValueError],
    ["cal::local_date", "2023-02-29", InvalidValueError],
    ["std::duration", "1 day", InvalidValueError],
    ["cal::date_duration", "1 hour", InvalidValueError],
  ])("%s %s is refused", (type, value, error) => {
    expect(() => encode(type, value)).toThrow(error);
  });
});
