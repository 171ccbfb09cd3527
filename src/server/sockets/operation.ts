// One operation on a WebSocket. It is admitted like a request and goes through Yoga, so limits and plugins apply.
import type { SubscribePayload } from "graphql-ws";
import { isAsyncIterable } from "graphql-yoga";
import type { Incoming } from "../../http/message.js";
import { admit } from "../admission.js";
import { runWithoutHttp } from "../engine.js";
import { errorJson, httpDetailsOf, presentError } from "../errors.js";
import { Exchange } from "../exchange.js";
import type { Handler } from "../handler.js";
import { presentResult, type Result, stringifyResult } from "../results.js";

export type Ending =
  /** The protocol's last message. `errors` is JSON text. */
  | { readonly kind: "complete" | "error"; readonly errors?: string }
  /** These two close the socket instead, so that the client connects again and repeats the operation. */
  | { readonly kind: "retired" }
  | { readonly kind: "unauthenticated"; readonly reason: string };

/** Never rejects. */
export async function runOperation(
  { service, observers, engine: { yoga } }: Handler,
  incoming: Incoming,
  { query, operationName, variables, extensions }: SubscribePayload,
  send: (result: string) => Promise<void>,
): Promise<Ending> {
  if (service.retired.aborted) return { kind: "retired" };
  const exchange = new Exchange(incoming, observers);
  exchange.route = "websocket";

  /** Gives an ending if the result has no data, and so is a refusal. */
  const deliver = async (result: Result): Promise<Ending | undefined> => {
    const { errors, ...rest } = result.errors ? presentResult(result, exchange) : { errors: undefined };
    if (errors && !("data" in result)) return { kind: "error", errors: `[${errors.map(errorJson)}]` };
    const shown = errors ? { ...rest, errors: errors.map((error) => JSON.parse(errorJson(error))) } : result;
    if (!incoming.signal.aborted) await send(stringifyResult(shown));
    return undefined;
  };

  let answer: Awaited<ReturnType<typeof runWithoutHttp>>;
  try {
    const call = await admit(service, incoming, exchange);
    // Apollo Client sends an empty query with a persisted one.
    const params = {
      query: query || undefined,
      operationName: operationName ?? undefined,
      variables: variables ?? undefined,
      extensions: extensions ?? undefined,
    };
    answer = await runWithoutHttp(yoga, incoming, call, params);
    exchange.finish(200);
  } catch (failure) {
    const error = presentError(failure, exchange);
    exchange.finish(httpDetailsOf(error).status ?? 400);
    if (error.extensions.code === "UNAUTHENTICATED") return { kind: "unauthenticated", reason: error.message };
    return { kind: "error", errors: `[${errorJson(error)}]` };
  }

  try {
    if (!isAsyncIterable(answer)) return (answer && (await deliver(answer))) ?? { kind: "complete" };
    for await (const result of answer) {
      const ending = service.retired.aborted ? { kind: "retired" as const } : await deliver(result);
      if (ending) return ending;
    }
    return { kind: "complete" };
  } catch (failure) {
    return { kind: "error", errors: `[${errorJson(presentError(failure, exchange))}]` };
  }
}
