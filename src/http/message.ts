// Requests and replies in a form that belongs to no host, so that Node's own need never become Fetch objects.

/** What is known of a request before its body is read. */
export interface RequestHead {
  readonly method: string;
  /** Still percent-encoded. */
  readonly path: string;
  /** The query string, without its question mark. */
  readonly search: string;
  /** The peer's address, where the host tells it. */
  readonly address: string | undefined;
  /** `name` is in lower case. */
  header(name: string): string | undefined;
}

export interface Incoming extends RequestHead {
  /** Aborted when the client has gone. */
  readonly signal: AbortSignal;
  url(): string;
  headers(): [name: string, value: string][];
  /** Reads the body, once. Past `maxBytes` it is refused, and the rest is not kept. */
  body(maxBytes: number): Promise<Uint8Array>;
}

export interface Reply {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Record<string, string | string[]>;
  readonly body: string | ReadableStream<Uint8Array> | null;
}

export function jsonReply(status: number, json: string, headers?: Readonly<Record<string, string>>): Reply {
  return { status, headers: { "content-type": "application/json; charset=utf-8", ...headers }, body: json };
}

/** The type of the body, without parameters. */
export function mediaTypeOf(head: RequestHead): string | undefined {
  const type = head.header("content-type");
  return type === "application/json" ? type : type?.split(";", 1)[0]?.trim().toLowerCase();
}
