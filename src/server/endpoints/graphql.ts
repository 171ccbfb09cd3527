// GraphQL over HTTP.
import { isJsonList, isJsonObject, type Json, stringifyJson } from "../../../schema/json.js";
import { readText } from "../../http/body.js";
import { fromFetchResponse } from "../../http/fetch.js";
import { type Incoming, mediaTypeOf, type Reply } from "../../http/message.js";
import { overLimit, refusal } from "../../http/refusal.js";
import { type Call, charge } from "../admission.js";
import { CALL, PARAMS, type Params, SETTLED } from "../plugins/context.js";
import type { Shortcut } from "../shortcut.js";
import type { Yoga } from "../yoga.js";
import { readParameters } from "./parameters.js";

interface Ways {
  readonly yoga: Yoga;
  readonly shortcut: Shortcut | undefined;
}

export async function answerGraphQL(incoming: Incoming, call: Call, { yoga, shortcut }: Ways): Promise<Reply> {
  const params = await readParams(incoming, call);
  const request = () => requestFor(yoga, incoming, incoming.method === "POST" ? stringifyJson(params) : undefined);
  const quick = Array.isArray(params) ? undefined : await shortcut?.run(incoming, params, call, request);
  if (quick?.reply) return quick.reply;
  const context = { [CALL]: call, [PARAMS]: Array.isArray(params) ? params.map(detached) : detached(params) };
  const reply = await fromFetchResponse(await yoga.handleRequest(request(), { ...context, [SETTLED]: quick?.settled }));
  shortcut?.noteReply(incoming, reply);
  return reply;
}

/** What plugins see as the request. */
export function requestFor(yoga: Yoga, incoming: Incoming, body?: string): Request {
  const { method, signal } = incoming;
  return new yoga.fetchAPI.Request(incoming.url(), { method, signal, headers: incoming.headers(), body });
}

async function readParams(incoming: Incoming, call: Call): Promise<Params | Params[]> {
  const { limits } = call.service.settings;
  if (incoming.method === "POST" && mediaTypeOf(incoming) === "application/graphql") {
    return { query: await readText(incoming, limits) };
  }
  const body = await readParameters(incoming, limits);
  if (!isJsonList(body)) return paramsOf(body);
  if (body.length > limits.batch) {
    throw overLimit("batch", `The batch has ${body.length} operations, more than ${limits.batch}`, { status: 413 });
  }
  if (body.length === 0) throw refusal("BAD_REQUEST", "The batch is empty.");
  charge(call, body.length - 1);
  return body.map(paramsOf);
}

/** Yoga checks the parameters' names and types. */
function paramsOf(value: Json | undefined): Params {
  if (!isJsonObject(value)) throw refusal("BAD_REQUEST", 'The request must be a JSON object, such as {"query": "…"}.');
  return value;
}

/** A string cut from the body would keep the whole body alive for as long as its document is cached. */
function detached(params: Params): Params {
  return typeof params.query === "string" ? { ...params, query: structuredClone(params.query) } : params;
}
