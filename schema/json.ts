// JSON whose numbers keep every digit. `JSON.parse` would round them.

/** A number that a double would not print back as it was written. */
export class ExactNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }

  valueOf(): number {
    return Number(this.text);
  }

  /** For `JSON.stringify`, which cannot write more digits than a double has: those numbers become strings. */
  toJSON(): number | string {
    const plain = Number(this.text);
    return this.text.replace(/\.0*$|(?<=\.\d*)0+$/, "") === String(plain) ? plain : this.text;
  }
}

export type Json = null | boolean | number | string | ExactNumber | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: Json;
}

export function exactNumber(text: string): number | ExactNumber {
  const plain = Number(text);
  return String(plain) === text ? plain : new ExactNumber(text);
}

export function isJsonList(value: Json | undefined): value is readonly Json[] {
  return Array.isArray(value);
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

/** Sets a key that came from outside, which may be `__proto__`. */
export function setKey<Value>(object: Record<string, Value>, key: string, value: Value): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

export function getKey(value: Json | undefined, key: string): Json | undefined {
  return isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/** Finds every number that may need an `ExactNumber`, and now and then something like one inside a string. */
const DELICATE_NUMBER = /(?:^|[:,[])\s*(?:-0|-?(?:[\d.]{16}|[\d.]+[eE]|0\.0{6}|\d+\.\d*0(?!\d)))/;

/** Throws a `SyntaxError` on malformed text. It does not recurse, so any depth is safe. */
export function parseJson(text: string): Json {
  const rounded: Json = JSON.parse(text);
  return DELICATE_NUMBER.test(text) ? parseWellFormed(text) : rounded;
}

const NUMBER = /[-+.\deE]+/y;

function parseWellFormed(text: string): Json {
  const result: Json[] = [];
  const outer: (Json[] | Record<string, Json>)[] = [];
  let container: Json[] | Record<string, Json> = result;
  let key: string | undefined;
  const put = (value: Json) => {
    if (Array.isArray(container)) container.push(value);
    else setKey(container, key ?? "", value);
    key = undefined;
  };
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '"') {
      const end = endOfString(text, at);
      const raw = text.slice(at + 1, end);
      const value: string = raw.includes("\\") ? JSON.parse(`"${raw}"`) : raw;
      if (key === undefined && !Array.isArray(container)) key = value;
      else put(value);
      at = end;
    } else if (character === "{" || character === "[") {
      const inner = character === "{" ? {} : [];
      put(inner);
      outer.push(container);
      container = inner;
    } else if (character === "}" || character === "]") {
      container = outer.pop() ?? result;
    } else if (character === "t" || character === "f" || character === "n") {
      put(character === "n" ? null : character === "t");
      at += character === "f" ? 4 : 3;
    } else if (character === "-" || (character >= "0" && character <= "9")) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      put(exactNumber(text.slice(at, NUMBER.lastIndex)));
      at = NUMBER.lastIndex - 1;
    }
  }
  return result[0] ?? null;
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charAt(before) === "\\") before--;
    if ((end - before) % 2 === 1) return end;
  }
}

/** `JSON.stringify`, but an `ExactNumber` is written as a number with all its digits. */
export function stringifyJson(value: unknown): string {
  if (!holdsExactNumber(value)) return JSON.stringify(value) ?? "null";
  return write(value);
}

function holdsExactNumber(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (value instanceof ExactNumber) return true;
  return (Array.isArray(value) ? value : Object.values(value)).some(holdsExactNumber);
}

function write(value: unknown): string {
  if (value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(write).join(",")}]`;
  if (typeof value !== "object" || value === null || ("toJSON" in value && typeof value.toJSON === "function")) {
    return JSON.stringify(value) ?? "null";
  }
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${write(member)}`).join(",")}}`;
}

/** What a program passed where JSON is expected, as `JSON.stringify` would see it but with exact numbers. */
export function toJson(value: unknown): Json {
  if (typeof value === "string" || typeof value === "boolean" || value instanceof ExactNumber) return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (typeof value === "bigint") return exactNumber(String(value));
  if (typeof value !== "object" || value === null) return null;
  if (Array.isArray(value)) return value.map(toJson);
  if ("toJSON" in value && typeof value.toJSON === "function") return toJson(value.toJSON());
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(members.map(([key, member]) => [key, toJson(member)]));
}
