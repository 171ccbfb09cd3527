// Node's requests and responses, as `node:http`, Express and their like hand them over.
import type { IncomingMessage, ServerResponse } from "node:http";
import { bodyTooLarge } from "./body.js";
import type { Incoming, Reply } from "./message.js";
import { refusal } from "./refusal.js";

const SMALL_BYTES = 64_000;
const LARGEST_BODIES_AT_ONCE = 8;
const STALL_MS = 60_000;

/** Of the large bodies in this process, so that many connections cannot each hold one. Small ones always pass. */
let heldBytes = 0;

export class NodeIncoming implements Incoming {
  readonly method: string;
  readonly path: string;
  readonly search: string;
  readonly address: string | undefined;
  readonly signal: AbortSignal;
  readonly #request: IncomingMessage;
  #held = 0;

  /** `output` is the response, or the socket of a request to upgrade. */
  constructor(request: IncomingMessage, output: Pick<ServerResponse, "writableEnded"> & NodeJS.EventEmitter) {
    const target = request.url ?? "/";
    const mark = target.indexOf("?");
    this.method = request.method ?? "GET";
    this.path = mark < 0 ? target : target.slice(0, mark);
    this.search = mark < 0 ? "" : target.slice(mark + 1);
    this.address = request.socket.remoteAddress;
    this.#request = request;
    const departure = new AbortController();
    this.signal = departure.signal;
    output.on("close", () => output.writableEnded || departure.abort());
  }

  header(name: string): string | undefined {
    const { headers } = this.#request;
    const value = headers[name] ?? (name === "host" ? headers[":authority"] : undefined);
    return Array.isArray(value) ? value.join(", ") : value;
  }

  url(): string {
    const origin = `${"encrypted" in this.#request.socket ? "https" : "http"}://${this.header("host") ?? "localhost"}`;
    const url = `${origin}${this.path}${this.search && `?${this.search}`}`;
    if (!URL.canParse(url)) throw refusal("BAD_REQUEST", "The request's host and path do not make a URL.");
    return url;
  }

  headers(): [string, string][] {
    const names = Object.keys(this.#request.headers).filter((name) => !name.startsWith(":"));
    return names.map((name) => [name, this.header(name) ?? ""]);
  }

  body(maxBytes: number): Promise<Uint8Array> {
    const request = this.#request;
    if (Number(request.headers["content-length"]) > maxBytes) return Promise.reject(bodyTooLarge(maxBytes));
    if (request.readableEnded) return Promise.resolve(bodyReadByHost(request));
    if (request.destroyed) return Promise.reject(cutShort());
    return new Promise((resolve, reject) => {
      let chunks: Buffer[] | undefined = [];
      let size = 0;
      // After a refusal the rest is read and dropped: a client that is still sending would not see it otherwise.
      request.on("data", (chunk: Buffer) => {
        if (!chunks) return;
        size += chunk.length;
        chunks.push(chunk);
        if (size <= maxBytes && (size <= SMALL_BYTES || this.#hold(size, maxBytes))) return;
        chunks = undefined;
        reject(size > maxBytes ? bodyTooLarge(maxBytes) : tooBusy());
      });
      request.on("end", () => resolve(joined(chunks?.splice(0) ?? [])));
      request.on("error", () => reject(cutShort()));
    });
  }

  #hold(size: number, maxBytes: number): boolean {
    heldBytes += size - this.#held;
    this.#held = size;
    return heldBytes <= LARGEST_BODIES_AT_ONCE * maxBytes;
  }

  /** Says that the request has been answered, and its body is no longer in memory. */
  release(): void {
    heldBytes -= this.#held;
    this.#held = 0;
  }
}

function joined(chunks: readonly Buffer[]): Buffer {
  return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
}

function cutShort(): Error {
  return refusal("BAD_REQUEST", "The request's body was cut short.");
}

function tooBusy(): Error {
  const message = "Too many large requests are under way (limits.bodyBytes). Try again shortly.";
  return refusal("UNAVAILABLE", message, { headers: { "retry-after": "1" } });
}

/** A body parser of the host has been here first. */
function bodyReadByHost(request: IncomingMessage): Uint8Array {
  const body = "body" in request ? request.body : undefined;
  if (body instanceof Uint8Array) return body;
  return Buffer.from(typeof body === "string" ? body : (JSON.stringify(body) ?? ""));
}

export function sendToNode({ status, headers, body }: Reply, response: ServerResponse): Promise<void> | undefined {
  if (typeof body === "string") {
    headers["content-length"] = String(Buffer.byteLength(body));
    // A client that stops reading must not keep a large reply in memory for ever.
    if (body.length > SMALL_BYTES) response.setTimeout(STALL_MS, () => response.destroy());
  }
  response.writeHead(status, headers);
  if (body !== null && typeof body !== "string") return pump(body.getReader(), response);
  response.end(body);
  return undefined;
}

/** Takes the next chunk only when the client has taken the last, so a slow reader makes no queue. */
async function pump(reader: ReadableStreamDefaultReader<Uint8Array>, response: ServerResponse): Promise<void> {
  let resume = () => {};
  response.on("drain", () => resume());
  const stop = () => {
    resume();
    reader.cancel().catch(() => {});
  };
  if (response.destroyed) return stop();
  response.once("close", stop);
  response.flushHeaders();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    if (response.write(next.value) || response.destroyed) continue;
    await new Promise<void>((resolve) => {
      resume = resolve;
    });
  }
  response.end();
}
