// Which texts are whole dates, times and durations. `Date` would drop microseconds, so they stay text.
import type { StandardScalar } from "../../schema/values.js";

const DATE = String.raw`(?<date>\d{4}-\d\d-\d\d|\d{8})`;
const TIME = String.raw`(?:[01]\d|2[0-3])(?::[0-5]\d(?::[0-5]\d(?:\.\d+)?)?|[0-5]\d(?:[0-5]\d(?:\.\d+)?)?)`;
const ZONE = String.raw`(?:[zZ]| ?[-+](?:0?\d|1[0-5])(?::?[0-5]\d){0,2}| [A-Za-z][\w/+-]*)`;

const AMOUNT = String.raw`[-+]?\d+(?:\.\d+)?`;
const CLOCK_UNITS = "us|usecs?|microseconds?|ms|msecs?|milliseconds?|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?";
const CALENDAR_UNITS = "d|days?|w|weeks?|mons?|months?|y|yrs?|years?|decades?|century|centuries|millenniums?|millennia";
const ISO_CLOCK = `T(?=.)(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?`;
const ISO_CALENDAR = `(?:${AMOUNT}Y)?(?:${AMOUNT}M)?(?:${AMOUNT}W)?(?:${AMOUNT}D)?`;
const CLOCK = String.raw`[-+]?\d+:\d\d?(?::\d\d?(?:\.\d+)?)?(?![\d.])`;

function duration(iso: string, units: string, ...others: string[]): RegExp {
  const part = [`${AMOUNT} *(?:${units})(?![a-z])`, ...others].join("|");
  return new RegExp(`^(?:-?P(?=.)${iso}|(?:(?:${part}) *)+(?:ago)?)$`, "i");
}

const FORMS: Partial<Record<StandardScalar, { readonly pattern: RegExp; readonly example: string }>> = {
  "std::datetime": { pattern: new RegExp(`^${DATE}[ tT]${TIME}${ZONE}$`), example: "2024-05-17T09:30:00Z" },
  "std::cal::local_datetime": { pattern: new RegExp(`^${DATE}[ tT]${TIME}$`), example: "2024-05-17T09:30:00" },
  "std::cal::local_date": { pattern: new RegExp(`^${DATE}$`), example: "2024-05-17" },
  "std::cal::local_time": { pattern: new RegExp(`^${TIME}$`), example: "09:30:00" },
  "std::duration": { pattern: duration(ISO_CLOCK, CLOCK_UNITS, CLOCK, `^${AMOUNT}$`), example: "PT1H30M" },
  "std::cal::date_duration": { pattern: duration(ISO_CALENDAR, CALENDAR_UNITS), example: "P1M2D" },
  "std::cal::relative_duration": {
    pattern: duration(`${ISO_CALENDAR}(?:${ISO_CLOCK})?`, `${CLOCK_UNITS}|${CALENDAR_UNITS}`, CLOCK),
    example: "P1M2DT3H",
  },
};

const LONGEST = 200;

export function isWholeTemporal(base: StandardScalar, text: string): boolean {
  const match = text.length <= LONGEST ? FORMS[base]?.pattern.exec(text.trim()) : undefined;
  const date = match?.groups?.date?.replace(/^(\d{4})(\d\d)/, "$1-$2-");
  if (!date) return Boolean(match);
  const parsed = new Date(date);
  return !date.startsWith("0000") && !Number.isNaN(parsed.getTime()) && parsed.toISOString().startsWith(date);
}

export function temporalExample(base: StandardScalar): string | undefined {
  return FORMS[base]?.example;
}
