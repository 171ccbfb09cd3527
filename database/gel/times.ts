// Reads the text of dates, times and durations into the numbers of Gel's wire format, to the microsecond.
import { InvalidValueError } from "gel";

const SECOND = 1_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const DAY = 24n * HOUR;

const DATE = /^(\d{4})-?(\d\d)-?(\d\d)$/;
const TIME = /^(\d\d)(?::?(\d\d)(?::?(\d\d(?:\.\d+)?))?)?$/;
const DATE_AND_TIME = /^([\d-]+)[T ]([\d:.]+)$/i;
const ZONED = /^(.+[T ][\d:.]+) ?(?:Z|UTC|([+-])(\d\d?)(?::?(\d\d))?)$/i;

function invalid(type: string, text: string): never {
  throw new InvalidValueError(`invalid input syntax for type ${type}: '${text}'`);
}

/** A decimal number of some unit, rounded to whole microseconds with ties to even, as Postgres does. */
function scale(amount: string, unit: bigint): bigint {
  const [whole = "", fraction = ""] = amount.replace(/^[+-]/, "").split(".");
  const divisor = 10n ** BigInt(fraction.length);
  const exact = BigInt(whole + fraction) * unit;
  const floor = exact / divisor;
  const twiceRest = (exact % divisor) * 2n;
  const rounded = twiceRest > divisor || (twiceRest === divisor && floor % 2n === 1n) ? floor + 1n : floor;
  return amount.startsWith("-") ? -rounded : rounded;
}

function readDate(text: string): Date | undefined {
  const [, year, month, day] = DATE.exec(text) ?? [];
  const date = new Date(`${year}-${month}-${day}T00:00:00Z`);
  // `Date` turns the 30th of February into March.
  return date.getUTCDate() === Number(day) && year !== "0000" ? date : undefined;
}

function readTime(text: string): bigint | undefined {
  const [, hours, minutes = "0", seconds = "0"] = TIME.exec(text) ?? [];
  if (hours === undefined || Number(hours) > 23 || Number(minutes) > 59 || Number(seconds) > 60) return undefined;
  return BigInt(hours) * HOUR + BigInt(minutes) * MINUTE + scale(seconds, SECOND);
}

function readDateAndTime(text: string): bigint | undefined {
  const [, dateText = "", timeText = ""] = DATE_AND_TIME.exec(text) ?? [];
  const date = readDate(dateText);
  const time = readTime(timeText);
  return date && time !== undefined ? BigInt(date.getTime()) * 1000n + time : undefined;
}

export function localDate(text: string): [year: number, month: number, day: number] {
  const date = readDate(text.trim()) ?? invalid("std::cal::local_date", text);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
}

/** Microseconds since midnight. */
export function localTime(text: string): bigint {
  return readTime(text.trim()) ?? invalid("std::cal::local_time", text);
}

/** Microseconds since 1970. */
export function localDateTime(text: string): bigint {
  return readDateAndTime(text.trim()) ?? invalid("std::cal::local_datetime", text);
}

/** Microseconds since 1970 in UTC. The text must name its offset. */
export function dateTime(text: string): bigint {
  const [, local = "", sign, hours = "0", minutes = "0"] = ZONED.exec(text.trim()) ?? [];
  const moment = readDateAndTime(local);
  if (moment === undefined || Number(hours) > 15 || Number(minutes) > 59) invalid("std::datetime", text);
  const offset = BigInt(hours) * HOUR + BigInt(minutes) * MINUTE;
  return sign === "-" ? moment + offset : moment - offset;
}

type Interval = [months: number, days: number, microseconds: bigint];
type Unit = { readonly months: number } | { readonly days: number } | { readonly microseconds: bigint };
type Term = readonly [amount: string, unit: string];

const UNITS: readonly (readonly [RegExp, Unit])[] = [
  [/^(us|usecs?|microseconds?)$/, { microseconds: 1n }],
  [/^(ms|msecs?|milliseconds?)$/, { microseconds: 1000n }],
  [/^(s|secs?|seconds?)$/, { microseconds: SECOND }],
  [/^(m|mins?|minutes?)$/, { microseconds: MINUTE }],
  [/^(h|hrs?|hours?)$/, { microseconds: HOUR }],
  [/^(d|days?)$/, { days: 1 }],
  [/^(w|weeks?)$/, { days: 7 }],
  [/^(mons?|months?)$/, { months: 1 }],
  [/^(y|yrs?|years?)$/, { months: 12 }],
  [/^decades?$/, { months: 120 }],
  [/^centur(y|ies)$/, { months: 1200 }],
  [/^millenni(um|a)$/, { months: 12_000 }],
];
const AMOUNT = String.raw`[+-]?\d+(?:\.\d+)?`;
const TERM = new RegExp(`(${AMOUNT}) *([a-z]+)`, "g");
const CLOCK = /(?:^| )([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?$/;

function termsOf(text: string): Term[] | undefined {
  if (text.replaceAll(TERM, "").trim() !== "") return undefined;
  return [...text.matchAll(TERM)].map(([, amount = "", unit = ""]) => [amount, unit]);
}

/** ISO 8601 (`P1MT2H`), or words and a clock (`1 month 2 hours`, `3 days 04:05:06`). */
function intervalTerms(text: string): Term[] | undefined {
  if (text.startsWith("-p")) return intervalTerms(text.slice(1).replace(/[\d.]+/g, "-$&"));
  if (text.startsWith("p")) {
    const [calendar = "", clock = ""] = text.slice(1).split(/t(.*)/);
    return termsOf(`${calendar.replaceAll("m", "mon")} ${clock}`);
  }
  const clock = CLOCK.exec(text);
  if (!clock) return termsOf(new RegExp(`^${AMOUNT}$`).test(text) ? `${text}s` : text);
  const [, sign, hours, minutes, seconds = "0"] = clock;
  return termsOf(`${text.slice(0, clock.index)} ${sign}${hours}h ${sign}${minutes}m ${sign}${seconds}s`);
}

function interval(type: string, text: string, allows: (unit: Unit) => boolean): Interval {
  const terms = intervalTerms(text.trim().toLowerCase());
  if (!terms?.length) invalid(type, text);
  let [months, days, microseconds] = [0, 0, 0n];
  for (const [amount, name] of terms) {
    const unit = UNITS.find(([spelling]) => spelling.test(name))?.[1];
    if (!unit || !allows(unit)) invalid(type, text);
    if ("microseconds" in unit) microseconds += scale(amount, unit.microseconds);
    else if ("months" in unit) months += Number(amount) * unit.months;
    else {
      const exact = scale(amount, BigInt(unit.days) * DAY);
      days += Number(exact / DAY);
      microseconds += exact % DAY;
    }
  }
  const fits = (months | 0) === months && (days | 0) === days && BigInt.asIntN(64, microseconds) === microseconds;
  return fits ? [months, days, microseconds] : invalid(type, text);
}

export function duration(text: string): bigint {
  return interval("std::duration", text, (unit) => "microseconds" in unit)[2];
}

export function relativeDuration(text: string): Interval {
  return interval("std::cal::relative_duration", text, () => true);
}

export function dateDuration(text: string): [months: number, days: number] {
  const type = "std::cal::date_duration";
  const [months, days, rest] = interval(type, text, (unit) => !("microseconds" in unit));
  return rest === 0n ? [months, days] : invalid(type, text);
}
