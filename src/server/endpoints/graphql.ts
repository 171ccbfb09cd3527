// GraphQL over HTTP.
import { isJsonList, isJsonObject, type Json, stringifyJson } from "../../../schema/json.js";
import { readText } from "../../http/body.js";
import { fromFetchResponse } from "../../http/fetch.js";
import { type Incoming, mediaTypeOf, type Reply } from "../../http/message.js";
import { overLimit, refusal } from "../../http/refusal.js";
import { type Call, charge } from "../admission.js";
import { CALL, PARAMS, type Params } from "../plugins/context.js";
import type { Yoga } from "../yoga.js";
import { readParameters } from "./parameters.js";

export async function answerGraphQL(incoming: Incoming, call: Call, yoga: Yoga): Promise<Reply> {
  const params = await readParams(incoming, call);
  const request = requestFor(yoga, incoming, incoming.method === "POST" ? stringifyJson(params) : undefined);
  return fromFetchResponse(await yoga.handleRequest(request, { [CALL]: call, [PARAMS]: params }));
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
  // A string cut from the body would keep the whole body alive for as long as its document is cached.
  return typeof value.query === "string" ? { ...value, query: structuredClone(value.query) } : value;
}
