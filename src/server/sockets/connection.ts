// One WebSocket, which speaks graphql-ws: https://github.com/enisdenjo/graphql-ws/blob/master/PROTOCOL.md
// That package's own server is not used, since it would round large numbers on their way in and out.
import { setMaxListeners } from "node:events";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, MessageType, parseMessage, type SubscribePayload } from "graphql-ws";
import type { WebSocket } from "ws";
import { getKey, isJsonObject, type Json, toJson } from "../../../schema/json.js";
import { decodeJson } from "../../http/body.js";
import type { Incoming } from "../../http/message.js";
import { refusal } from "../../http/refusal.js";
import { admit } from "../admission.js";
import { errorJson, presentError } from "../errors.js";
import { Exchange } from "../exchange.js";
import { provenanceOf } from "../guards/browser.js";
import type { Handler } from "../handler.js";
import { runOperation } from "./operation.js";

const INIT_MS = 5000;
const HEARTBEAT_MS = 30_000;
const CLOSING_MS = 1000;
const MOST_OPERATIONS = 1000;
/** Clients connect again after this code, and repeat their subscriptions. */
const SERVICE_RESTART = 1012;

export class Connection {
  readonly #operations = new Map<string, AbortController>();
  #state: "new" | "initialising" | "ready" = "new";
  #authorization: string | undefined;
  #isAlive = true;

  constructor(
    private readonly socket: WebSocket,
    private readonly request: Incoming,
    private readonly handler: Handler,
  ) {
    const { retired } = handler.service;
    const retire = () => {
      this.#closeIfRetired();
      // An operation may be waiting for a client that does not read.
      setTimeout(() => socket.terminate(), handler.service.settings.limits.timeoutMs).unref();
    };
    const init = setTimeout(() => {
      if (this.#state === "new")
        this.#close(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout");
    }, INIT_MS);
    const heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS);
    setMaxListeners(0, retired);
    retired.addEventListener("abort", retire);
    socket.on("pong", () => {
      this.#isAlive = true;
    });
    socket.on("ping", () => this.#checkBacklog());
    // `ws` closes the socket after an error, such as a message over the size limit.
    socket.on("error", () => {});
    socket.on("message", (data) => this.#receive(String(data)));
    socket.once("close", () => {
      clearTimeout(init);
      clearInterval(heartbeat);
      retired.removeEventListener("abort", retire);
      for (const operation of this.#operations.values()) operation.abort();
    });
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL)
      this.#close(CloseCode.SubprotocolNotAcceptable, "Subprotocol not acceptable");
    this.#closeIfRetired();
  }

  #receive(text: string): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    let message: ReturnType<typeof parseMessage>;
    try {
      const json = decodeJson(text, "The message", this.handler.service.settings.limits);
      message = parseMessage(isJsonObject(json) ? json : null);
    } catch {
      this.#close(CloseCode.BadRequest, "Invalid message received");
      return;
    }
    if (message.type === MessageType.ConnectionInit) void this.#initialise(toJson(message.payload));
    else if (message.type === MessageType.Subscribe) void this.#subscribe(message.id, message.payload);
    else if (message.type === MessageType.Complete) this.#finish(message.id, this.#operations.get(message.id));
    else if (message.type === MessageType.Ping) void this.#send('{"type":"pong"}');
    else if (message.type !== MessageType.Pong) this.#close(CloseCode.BadRequest, "Invalid message received");
  }

  async #initialise(params: Json): Promise<void> {
    if (this.#state !== "new")
      return this.#close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests");
    this.#state = "initialising";
    const { service, observers } = this.handler;
    // A browser adds saved credentials to a WebSocket from any page, so `"*"` must not be enough to use them.
    const isTrusted = provenanceOf(this.request, service.settings.cors.origins) !== "any";
    const sent = authorizationIn(params) ?? authorizationIn(getKey(params, "headers"));
    this.#authorization = sent ?? (isTrusted ? this.request.header("authorization") : undefined);
    const incoming = this.#incoming(new AbortController().signal);
    const exchange = new Exchange(incoming, observers);
    try {
      await admit(service, incoming, exchange);
    } catch (error) {
      return this.#close(CloseCode.Forbidden, presentError(error, exchange).message);
    }
    this.#state = "ready";
    await this.#send('{"type":"connection_ack"}');
  }

  async #subscribe(id: string, params: SubscribePayload): Promise<void> {
    if (this.#state !== "ready") return this.#close(CloseCode.Unauthorized, "Unauthorized");
    if (this.#operations.has(id)) return this.#close(CloseCode.SubscriberAlreadyExists, "Subscriber already exists");
    const reply = (type: string, payload?: string) =>
      this.#send(`{"id":${JSON.stringify(id)},"type":"${type}"${payload ? `,"payload":${payload}` : ""}}`);
    if (this.#operations.size >= MOST_OPERATIONS) {
      return reply(
        "error",
        `[${errorJson(refusal("LIMIT_EXCEEDED", `A socket runs at most ${MOST_OPERATIONS} operations at once.`))}]`,
      );
    }
    const operation = new AbortController();
    this.#operations.set(id, operation);
    const ending = await runOperation(this.handler, this.#incoming(operation.signal), params, (result) =>
      reply("next", result),
    );
    if (ending.kind === "unauthenticated") this.#close(CloseCode.Forbidden, ending.reason);
    else if (ending.kind !== "retired" && !operation.signal.aborted) void reply(ending.kind, ending.errors);
    this.#finish(id, operation);
  }

  #finish(id: string, operation: AbortController | undefined): void {
    operation?.abort();
    if (this.#operations.get(id) === operation) this.#operations.delete(id);
    this.#closeIfRetired();
  }

  /** The request that opened the socket, as if it had been sent for one operation. */
  #incoming(signal: AbortSignal): Incoming {
    const { request } = this;
    const authorization = this.#authorization;
    const others = request.headers().filter(([name]) => name !== "authorization");
    return {
      method: "POST",
      path: request.path,
      search: request.search,
      address: request.address,
      signal,
      url: () => request.url(),
      header: (name) => (name === "authorization" ? authorization : request.header(name)),
      headers: () => (authorization === undefined ? others : [...others, ["authorization", authorization]]),
      body: async () => new Uint8Array(),
    };
  }

  /** Settles when the system has taken the message, so a slow reader holds its streams back. */
  #send(message: string): Promise<void> {
    this.#checkBacklog();
    return new Promise((resolve) => this.socket.send(message, () => resolve()));
  }

  /** A client that keeps asking and never reads would fill the memory. */
  #checkBacklog(): void {
    if (this.socket.bufferedAmount > this.handler.service.settings.limits.responseBytes) this.socket.terminate();
  }

  #beat(): void {
    if (this.#isAlive) this.socket.ping();
    else this.socket.terminate();
    this.#isAlive = false;
  }

  /** Streams end at once. Other operations finish first. */
  #closeIfRetired(): void {
    if (this.handler.service.retired.aborted && this.#operations.size === 0) {
      this.#close(SERVICE_RESTART, "The gateway is reloading or stopping.");
    }
  }

  #close(code: number, reason: string): void {
    // A reason has room for 123 bytes.
    this.socket.close(code, reason.replace(/[^ -~]/g, "?").slice(0, 123));
    setTimeout(() => this.socket.terminate(), CLOSING_MS).unref();
  }
}

function authorizationIn(params: Json | undefined): string | undefined {
  const found = Object.entries(isJsonObject(params) ? params : {}).find(
    ([name]) => name.toLowerCase() === "authorization",
  );
  return typeof found?.[1] === "string" && found[1] !== "" ? found[1] : undefined;
}
