// The HTTP server of `dev` and `serve`. It takes its port first, so that a clash is told before the database starts.
import { once } from "node:events";
import { createServer, IncomingMessage, type RequestListener } from "node:http";
import { isIPv6, type Socket } from "node:net";
import { SetupError } from "../../database/setup-error.js";
import type { Gateway } from "../server/gateway.js";

export interface Listener {
  readonly origin: string;
  /** Until this is called, probes are answered and other requests wait. */
  start(gateway: Gateway): void;
  /** Takes no more connections, and gives running requests this long to finish. */
  close(graceMs: number): Promise<void>;
}

const TIMES = {
  headersTimeout: 20_000,
  requestTimeout: 120_000,
  // Longer than the minute for which load balancers reuse a connection, so that they are the ones to close it.
  keepAliveTimeout: 65_000,
};

const CONNECTIONS = 10_000;
/** Node starts every request that a client sends ahead on one connection, however many. */
const PIPELINE = 64;

/** Node would take any `Upgrade` header for its "upgrade" event, and so fail clients that merely offer HTTP/2. */
class IncomingRequest extends IncomingMessage {
  get upgrade(): boolean {
    return this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(_asked: boolean) {}
}

export async function listen(host: string | undefined, port: number): Promise<Listener> {
  const waiting: Parameters<RequestListener>[] = [];
  let handle: RequestListener = (request, response) => {
    if (request.url === "/healthz") response.end();
    else if (request.url === "/readyz") response.writeHead(503).end();
    else waiting.push([request, response]);
  };
  const unanswered = new WeakMap<Socket, number>();
  const server = createServer({ ...TIMES, IncomingMessage: IncomingRequest }, (request, response) => {
    const { socket } = request;
    const count = (unanswered.get(socket) ?? 0) + 1;
    if (count > PIPELINE) return void socket.destroy();
    unanswered.set(socket, count);
    response.on("finish", () => unanswered.set(socket, (unanswered.get(socket) ?? 1) - 1));
    handle(request, response);
  });
  server.maxConnections = CONNECTIONS;
  try {
    await once(server.listen({ host, port }), "listening");
  } catch (error) {
    throw new SetupError(explain(error, host, port));
  }
  const address = server.address();
  const shownHost = host === undefined ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return {
    origin: `http://${shownHost}:${typeof address === "object" && address ? address.port : port}`,
    start(gateway) {
      handle = gateway;
      server.on("upgrade", gateway.upgrade);
      for (const exchange of waiting.splice(0)) handle(...exchange);
    },
    async close(graceMs) {
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => server.closeAllConnections(), graceMs);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}

function explain(error: unknown, host: string | undefined, port: number): string {
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  if (code === "EADDRINUSE")
    return `Port ${port} is in use: stop the program that has it, or choose another with --port.`;
  if (code === "EACCES") return `This user may not listen on port ${port}: choose one above 1023 with --port.`;
  return `Cannot listen on ${host ?? "this machine"} (${code}): give one of this machine's addresses with --host.`;
}
