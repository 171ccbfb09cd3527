// The gateway as a request handler for any host.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { GraphQLSchema } from "graphql";
import { fromFetchRequest, toFetchResponse } from "../http/fetch.js";
import { NodeIncoming, sendToNode } from "../http/node.js";
import type { Supervisor } from "./supervisor.js";

export interface Gateway {
  /** For Deno, Bun and Fetch-style servers. Deno's second argument tells the client's address. */
  (request: Request, info?: object): Promise<Response>;
  /** For `node:http` and Express. With `next`, addresses that are not the gateway's are passed on. */
  (request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void>;
  /** Answers in process. A URL may be just a path. */
  fetch(input: Request | URL | string, init?: RequestInit): Promise<Response>;
  /** For WebSockets: `server.on("upgrade", gateway.upgrade)`. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void>;
  /** That of `admin`, as it is now. */
  readonly schema: GraphQLSchema;
  /** Ends streams, disposes of plugins, and stops following the schema. */
  close(): Promise<void>;
}

export function gatewayOf(supervisor: Supervisor): Gateway {
  async function answerFetch(request: Request, address?: string): Promise<Response> {
    const handler = await supervisor.ready();
    return toFetchResponse(await handler.handle(fromFetchRequest(request, address)));
  }

  async function answerNode(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void> {
    const incoming = new NodeIncoming(request, response);
    const handler = await supervisor.ready();
    if (next && !handler.serves(incoming.path)) return next();
    const reply = await handler.handle(incoming);
    incoming.release();
    try {
      await sendToNode(reply, response);
    } catch {
      // A stream has broken, after its status was sent.
      response.destroy();
    }
  }

  function gateway(request: Request, info?: object): Promise<Response>;
  function gateway(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void>;
  function gateway(request: Request | IncomingMessage, second?: object, next?: () => void) {
    if (!("httpVersion" in request)) return answerFetch(request, addressIn(second, request));
    if (!isNodeResponse(second)) throw new TypeError("A Node request must come with its response.");
    return answerNode(request, second, next);
  }

  const members = Object.assign(gateway, {
    fetch(input: Request | URL | string, init?: RequestInit) {
      if (typeof input === "string" || input instanceof URL) {
        return answerFetch(new Request(new URL(input, "http://localhost"), init));
      }
      // A host that takes `{ fetch }` passes an object of its own second, which is no RequestInit.
      const isInit = init !== undefined && ["method", "headers", "body", "signal"].some((key) => key in init);
      return isInit ? answerFetch(new Request(input, init)) : answerFetch(input, addressIn(init, input));
    },
    async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer) {
      // Node has taken its own listener off, and a reset must not end the process.
      socket.on("error", () => socket.destroy());
      const { upgrade } = await import("./sockets/upgrade.js");
      await upgrade(await supervisor.ready(), request, socket, head);
    },
    schema: supervisor.handler.service.admin.schema,
    close: () => supervisor.close(),
  });
  return Object.defineProperty(members, "schema", { get: () => supervisor.handler.service.admin.schema });
}

function isNodeResponse(value: object | undefined): value is ServerResponse {
  return value !== undefined && "writeHead" in value;
}

/** Deno passes the connection's details, and Bun its server. */
function addressIn(info: object | undefined, request: Request): string | undefined {
  if (typeof info !== "object" || info === null) return undefined;
  if ("requestIP" in info && typeof info.requestIP === "function") return info.requestIP(request)?.address;
  const remote = "remoteAddr" in info ? info.remoteAddr : undefined;
  return typeof remote === "object" && remote && "hostname" in remote ? String(remote.hostname) : undefined;
}
