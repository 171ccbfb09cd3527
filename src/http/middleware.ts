// Users' `(request, next)` functions, wrapped around the routes.
import { fromFetchRequest, fromFetchResponse, toFetchRequest, toFetchResponse } from "./fetch.js";
import type { Incoming, Reply } from "./message.js";

export type Middleware = (
  request: Request,
  next: (request?: Request) => Promise<Response>,
) => Response | Promise<Response>;

/** The first in the list is outermost: it sees the request first and the response last. */
export async function throughMiddleware(
  middleware: readonly Middleware[],
  incoming: Incoming,
  maxBytes: number,
  route: (incoming: Incoming) => Promise<Reply>,
): Promise<Reply> {
  async function step(index: number, request: Request): Promise<Response> {
    const current = middleware[index];
    if (!current) return toFetchResponse(await route(fromFetchRequest(request, incoming.address, incoming.signal)));
    // The spare copy lets a function read the body and still pass the request on.
    const spare = request.clone();
    const response = await current(request, (passed = request) =>
      step(index + 1, passed.bodyUsed ? new Request(spare, { headers: passed.headers }) : passed),
    );
    if (!response?.headers) throw new TypeError(`middleware[${index}] did not return a Response`);
    return response;
  }
  return fromFetchResponse(await step(0, await toFetchRequest(incoming, maxBytes)));
}
