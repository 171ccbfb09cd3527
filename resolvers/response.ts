// Writes a response that was put together here, and refuses one that is too large before it is written.
//
// The database bounds its own result. But a response key is repeated in every row, however long the caller made it.

import { ExactNumber, stringifyJson } from "../schema/json.js";
import { refusal } from "./errors.js";

export type WriteJson = (value: unknown) => string;

/** Gives a function for the parts of one response. With `wrote`, the operation's changes are committed already. */
export function responseWriter(limit: number, { wrote = false } = {}): WriteJson {
  let left = limit;
  let isPlain = true;

  function measure(value: unknown): void {
    if (typeof value === "string") left -= value.length;
    else if (value instanceof ExactNumber) isPlain = false;
    else if (Array.isArray(value)) for (const item of value) measure(item);
    else if (typeof value === "object" && value !== null) {
      for (const key in value) {
        left -= key.length;
        measure(Reflect.get(value, key));
      }
    }
  }

  return (value) => {
    measure(value);
    if (left >= 0) return isPlain ? (JSON.stringify(value) ?? "null") : stringifyJson(value);
    const subject = wrote ? "The changes were made, but the response" : "The response";
    throw refusal("LIMIT_EXCEEDED", `${subject} is larger than ${limit} bytes (limits.responseBytes).`);
  };
}
