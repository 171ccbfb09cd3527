// One connection to a Gel server. It builds on the `gel` package's connection and not on its pooled client, which
// can neither cancel one statement nor send a global with every digit.
import type { Socket } from "node:net";
import { _CodecsRegistry, _RawConnection, type NormalizedConnectConfig, type Options, ProtocolError } from "gel";
import { Capabilities, type ParseResult } from "gel/dist/baseConn.js";
import { Cardinality, Language, OutputFormat, type QueryArgs } from "gel/dist/ifaces.js";
import type { Arguments } from "../database.js";
import { explain } from "./errors.js";
import { DEFAULT_SESSION } from "./session.js";

export interface Statement {
  readonly text: string;
  readonly args?: Arguments;
  readonly output: "json" | "none";
}

const LOG_MESSAGE = "L".charCodeAt(0);

const FORMATS = {
  json: [OutputFormat.JSON, Cardinality.MANY],
  none: [OutputFormat.NONE, Cardinality.NO_RESULT],
} as const;

/** The client refuses an empty set of arguments for a query without parameters. */
function toQueryArgs(args: Arguments | undefined): QueryArgs {
  if (args === undefined || Object.keys(args).length === 0) return null;
  return Array.isArray(args) ? args : { ...args };
}

const rethrow = (query: string) => (error: unknown) => Promise.reject(explain(error, query));

export class Connection extends _RawConnection {
  // The package leaves these two out of its type declarations.
  declare readonly serverSettings: { readonly suggested_pool_concurrency?: number };
  declare static connectWithTimeout: <Self extends Connection>(
    config: NormalizedConnectConfig,
    registry: InstanceType<typeof _CodecsRegistry>,
  ) => Promise<Self>;

  /** Set while an answer is awaited. */
  waitingSince?: number;

  static open(config: NormalizedConnectConfig): Promise<Connection> {
    return Connection.connectWithTimeout(config, new _CodecsRegistry());
  }

  /** The client keeps it private. */
  get socket(): Socket {
    return Reflect.get(this, "sock");
  }

  /** Gives the text of a JSON array, which is empty where no output is asked for. */
  async run({ text, args, output }: Statement, session: Options): Promise<string> {
    const [format, cardinality] = FORMATS[output];
    const { result } = await this.fetch(text, toQueryArgs(args), format, cardinality, session).catch(rethrow(text));
    if (result !== null && typeof result !== "string") throw new ProtocolError("the server's answer is not JSON");
    return result ?? "[]";
  }

  /** Starts or ends a transaction, which `run` may not. */
  async control(command: string, session: Options): Promise<void> {
    await this.fetch(command, null, OutputFormat.NONE, Cardinality.NO_RESULT, session, true).catch(rethrow(command));
  }

  parse(text: string, session: Options): Promise<ParseResult> {
    return this._parse(Language.EDGEQL, text, OutputFormat.BINARY, Cardinality.MANY, session).catch(rethrow(text));
  }

  /** False only for a statement that the server has described to this connection as one that changes nothing. */
  mayWrite({ text, output }: Statement): boolean {
    const [format, cardinality] = FORMATS[output];
    return this.getQueryCapabilities(text, format, cardinality) !== Capabilities.NONE;
  }

  /** Closes the socket, on which the server cancels the running statement. That statement fails with `reason`. */
  interrupt(reason: unknown): void {
    this._abortWithError(reason instanceof Error ? reason : new Error(String(reason)));
  }

  protected override async _waitForMessage(): Promise<void> {
    this.waitingSince = performance.now();
    try {
      await super._waitForMessage();
    } finally {
      this.waitingSince = undefined;
    }
  }

  /** The client prints the server's notices to standard output, which is for results. */
  protected override _fallthrough(): void {
    if (this.buffer.getMessageType() === LOG_MESSAGE) this.buffer.discardMessage();
    else super._fallthrough();
  }

  /** The client encodes the session without custom codecs; this hands it ours. */
  protected override _parseDescribeStateMessage(): void {
    super._parseDescribeStateMessage();
    const codec = this.stateCodec;
    const encode: typeof codec.encode = (buffer, state) =>
      codec.encode(buffer, state, DEFAULT_SESSION.makeCodecContext());
    this.stateCodec = Object.create(codec, { encode: { value: encode } });
  }
}
