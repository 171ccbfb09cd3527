// Requests and responses of the Fetch standard: Deno, Bun, Fetch-style servers, middleware and Yoga.
import { bodyTooLarge } from "./body.js";
import type { Incoming, Reply } from "./message.js";

export function fromFetchRequest(request: Request, address: string | undefined, signal = request.signal): Incoming {
  const url = new URL(request.url);
  return {
    method: request.method,
    path: url.pathname,
    search: url.search.slice(1),
    address,
    signal,
    header: (name) => request.headers.get(name) ?? (name === "host" ? url.host : undefined),
    url: () => request.url,
    headers: () => [...request.headers],
    async body(maxBytes) {
      const chunks: Uint8Array[] = [];
      let size = 0;
      for await (const chunk of request.body ?? []) {
        size += chunk.length;
        if (size > maxBytes) throw bodyTooLarge(maxBytes);
        chunks.push(chunk);
      }
      return Buffer.concat(chunks);
    },
  };
}

export async function toFetchRequest(incoming: Incoming, maxBytes: number): Promise<Request> {
  const { method, signal } = incoming;
  const body = method === "GET" || method === "HEAD" ? undefined : new Uint8Array(await incoming.body(maxBytes));
  return new Request(incoming.url(), { method, signal, headers: incoming.headers(), body });
}

export async function fromFetchResponse(response: Response): Promise<Reply> {
  const headers: Reply["headers"] = {};
  response.headers.forEach((value, name) => {
    headers[name.toLowerCase()] = name === "set-cookie" ? response.headers.getSetCookie() : value;
  });
  // Text is sent in one write and with its length; anything else may be binary, or may never end.
  const isJson = /^application\/[\w+-]*json/.test(String(headers["content-type"])) && !headers["content-encoding"];
  return { status: response.status, headers, body: isJson ? await response.text() : response.body };
}

export function toFetchResponse({ status, headers, body }: Reply): Response {
  const pairs = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
  return new Response(body === null || typeof body === "string" ? body : nativeStream(body), {
    status,
    headers: pairs,
  });
}

/** Yoga has streams of its own. Node's `Response` takes one, but throws outside any handler when it is cancelled. */
function nativeStream(stream: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
  const reader = stream.getReader();
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await reader.read();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: (reason) => reader.cancel(reason),
    },
    { highWaterMark: 0 },
  );
}
