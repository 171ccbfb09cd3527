// Subscribers over each transport, with one interface.
import { on } from "node:events";
import { createClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";

export interface Subscriber {
  /** The next result, or undefined at the end of the stream. */
  next(): Promise<{ data?; errors? } | undefined>;
  stop(): void;
}

type Headers = Record<string, string>;

/** Gives the text of each result. */
export async function* eventsOf(response: Response) {
  let pending = "";
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    const events = (pending + chunk).split("\n\n");
    pending = events.pop();
    yield* events.flatMap((event) => event.match(/^event: next\ndata: (.*)/s)?.[1] ?? []);
  }
}

export function postForEvents(url: string, query: string, variables?: unknown, headers?: Headers) {
  const leaving = new AbortController();
  const stop = () => leaving.abort();
  onTestFinished(stop);
  const response = fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "text/event-stream", ...headers },
    body: JSON.stringify({ query, variables }),
    signal: leaving.signal,
  });
  return { response, stop };
}

function overSse(url: string, query: string, variables?: unknown, headers?: Headers): Subscriber {
  const { response, stop } = postForEvents(url, query, variables, headers);
  const events = response.then(eventsOf);
  return { stop, next: async () => JSON.parse((await (await events).next()).value ?? "null") ?? undefined };
}

export function socketClient(url: string, options = {}) {
  const client = createClient({
    url: url.replace("http", "ws"),
    webSocketImpl: WebSocket,
    retryAttempts: 0,
    ...options,
  });
  onTestFinished(() => void Promise.resolve(client.dispose()).catch(() => {}));
  return client;
}

function overSocket(url: string, query: string, variables?, headers?: Headers): Subscriber {
  const results = socketClient(url, { connectionParams: headers }).iterate({ query, variables });
  return {
    next: () =>
      results.next().then(
        ({ value }) => value,
        (errors) => ({ errors }),
      ),
    stop: () => void results.return(),
  };
}

export const transports = [
  ["SSE", overSse],
  ["graphql-ws", overSocket],
] as const;

/** A socket without a client, for what a client would hide. */
export function rawSocket(url: string, headers?: Headers) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws", { headers });
  onTestFinished(() => socket.terminate());
  const messages = on(socket, "message");
  return {
    socket,
    /** The HTTP status of the handshake. */
    opened: new Promise((resolve) => {
      socket.on("open", () => resolve(101)).on("unexpected-response", (_, response) => resolve(response.statusCode));
      socket.on("error", () => {});
    }),
    closed: new Promise((resolve) => socket.on("close", resolve)),
    send: (message: unknown) => socket.send(typeof message === "string" ? message : JSON.stringify(message)),
    next: async () => String((await messages.next()).value[0]),
  };
}
