// Reading what a client sent: bounded in size and nesting, with every digit of its numbers.
import type { GraphQLError } from "graphql";
import { type Json, parseJson } from "../../schema/json.js";
import { type Incoming, mediaTypeOf } from "./message.js";
import { overLimit, refusal } from "./refusal.js";

export interface BodyLimits {
  readonly bodyBytes: number;
  readonly nesting: number;
}

export function bodyTooLarge(maxBytes: number): GraphQLError {
  return overLimit("bodyBytes", `The request's body is larger than ${maxBytes} bytes`, { status: 413 });
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

export async function readText(incoming: Incoming, { bodyBytes }: BodyLimits): Promise<string> {
  return decodeText(await incoming.body(bodyBytes));
}

function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw refusal("BAD_REQUEST", "The request's body is not UTF-8.");
  }
}

/** Gives undefined for an empty body. Any type but JSON is refused, since a form on another site can send those. */
export async function readJson(incoming: Incoming, limits: BodyLimits): Promise<Json | undefined> {
  const text = decodeText(await incoming.body(limits.bodyBytes));
  if (text === "") return undefined;
  const type = mediaTypeOf(incoming);
  if (type !== "application/json") {
    const message = `The request's Content-Type must be application/json${type ? `, not ${type}` : ""}.`;
    throw refusal("BAD_REQUEST", message, { status: 415 });
  }
  return decodeJson(text, "The request's body", limits);
}

export function decodeJson(text: string, subject: string, limits: BodyLimits): Json {
  checkStructure(text, subject, limits);
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw refusal("BAD_REQUEST", `${subject} is not JSON: ${error.message}`);
  }
}

/** An empty object is three bytes as text and twenty times that once parsed, so each counts as this many. */
const CONTAINER_BYTES = 16;

function checkStructure(json: string, subject: string, { nesting, bodyBytes }: BodyLimits): void {
  const most = Math.ceil(bodyBytes / CONTAINER_BYTES);
  let containers = 0;
  let depth = 0;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') at = closingQuote(json, at);
    else if (character === "}" || character === "]") depth--;
    else if (character === "{" || character === "[") {
      if (++depth > nesting) throw overLimit("depth", `${subject} nests more than ${nesting} levels deep`);
      if (++containers > most) throw overLimit("bodyBytes", `${subject} holds more than ${most} objects and lists`);
    }
  }
}

/** The end of the text, if the string is never closed. */
function closingQuote(json: string, opening: number): number {
  for (let quote = json.indexOf('"', opening + 1); quote >= 0; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return json.length;
}
