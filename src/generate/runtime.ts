// The code that every generated file carries, so that it needs no package. No file's name gives a name with `$`.

export const EXECUTOR = `/** A gelway database, a \`gel\` client, or a transaction of either. */
export interface Executor {
  queryJSON(text: string, args?: Record<string, unknown> | unknown[]): Promise<string>;
}`;

export const RUN = String.raw`type $Exact = "int64" | "bigint" | "decimal" | [$Exact] | { [key: string]: $Exact };

/** Reads a result, and restores the digits that JSON.parse rounds away. */
function $parse<Row>(text: string, places?: $Exact): Row[] {
  const rows: Row[] = JSON.parse(text);
  if (!places) return rows;
  const token = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;
  const quoted = text.replace(token, (whole, number) => (number ? JSON.stringify(number) : whole));
  return $restore(rows, JSON.parse(quoted), places) as Row[];
}

function $restore(value: unknown, digits: unknown, places: $Exact): unknown {
  if (value === null || value === undefined) return value;
  if (places === "decimal") return digits;
  if (places === "bigint") return BigInt(String(digits));
  if (places === "int64") {
    if (Number.isSafeInteger(value)) return value;
    throw new RangeError("A number cannot hold the int64 " + String(digits) + ". Cast it to bigint in the query.");
  }
  const [parts, texts] = [value as Record<string, unknown>, digits as Record<string, unknown>];
  for (const key of Object.keys(parts)) {
    const inner = Array.isArray(places) ? places[0] : Object.getOwnPropertyDescriptor(places, key)?.value;
    if (inner) parts[key] = $restore(parts[key], texts[key], inner);
  }
  return parts;
}`;

/** For each way of passing an argument that needs a function: its name, and its code. */
export const ENCODERS = {
  text: [
    "$text",
    `function $text(value: unknown): unknown {
  return Array.isArray(value) ? value.map($text) : value instanceof Date ? value.toISOString() : value;
}`,
  ],
  json: [
    "$json",
    `function $json(value: unknown): string | null {
  return value === null ? null : JSON.stringify(value, (_, part) => (typeof part === "bigint" ? String(part) : part));
}`,
  ],
} as const;
