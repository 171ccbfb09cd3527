// GraphQL over HTTP.
import { isJsonList, isJsonObject, type Json, stringifyJson } from "../../../schema/json.js";
import { type BodyLimits, readText } from "../../http/body.js";
import { fromFetchResponse } from "../../http/fetch.js";
import { type Incoming, mediaTypeOf, type Reply } from "../../http/message.js";
import { overLimit, refusal } from "../../http/refusal.js";
import { type Call, charge } from "../admission.js";
import { type Engine, requestFor } from "../engine.js";
import { CALL, PARAMS, type Params, SETTLED } from "../plugins/context.js";
import { readParameters } from "./parameters.js";

export async function answerGraphQL(incoming: Incoming, call: Call, { yoga, shortcut }: Engine): Promise<Reply> {
  const params = paramsIn(await readBody(incoming, call.service.settings.limits), call);
  const request = () => requestFor(yoga, incoming, incoming.method === "POST" ? stringifyJson(params) : undefined);
  const yogaContext = () => ({ request: request(), waitUntil: yoga.waitUntil });
  const outcome = Array.isArray(params) ? undefined : await shortcut?.run(incoming, params, call, yogaContext);
  if (outcome?.reply) return outcome.reply;
  const context = {
    [CALL]: call,
    [PARAMS]: Array.isArray(params) ? params.map(detached) : detached(params),
    [SETTLED]: outcome?.settled,
  };
  const reply = await fromFetchResponse(await yoga.handleRequest(request(), context));
  shortcut?.noteReply(incoming, reply);
  return reply;
}

function readBody(incoming: Incoming, limits: BodyLimits): Promise<Json | undefined> {
  const isDocument = incoming.method === "POST" && mediaTypeOf(incoming) === "application/graphql";
  return isDocument ? readText(incoming, limits).then((query) => ({ query })) : readParameters(incoming, limits);
}

function paramsIn(body: Json | undefined, call: Call): Params | Params[] {
  if (!isJsonList(body)) return paramsOf(body);
  const { limits } = call.service.settings;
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
