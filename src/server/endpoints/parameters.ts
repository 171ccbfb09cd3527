// The parameters of a GraphQL or EdgeQL request: in the query string of a GET, or the body of a POST.
import type { Json } from "../../../schema/json.js";
import { type BodyLimits, decodeJson, readJson } from "../../http/body.js";
import type { Incoming } from "../../http/message.js";
import { wrongMethod } from "../../http/refusal.js";

const TEXTS = ["query", "operationName", "documentId"];
const OBJECTS = ["variables", "extensions", "globals", "config"];

export function readParameters(incoming: Incoming, limits: BodyLimits): Promise<Json | undefined> {
  return incoming.method === "POST" ? readJson(incoming, limits) : readQueryString(incoming, limits);
}

async function readQueryString(incoming: Incoming, limits: BodyLimits): Promise<Json> {
  if (incoming.method !== "GET") throw wrongMethod(incoming.method, ["GET", "POST"]);
  const parameters: Record<string, Json> = {};
  for (const [name, text] of new URLSearchParams(incoming.search)) {
    if (text && TEXTS.includes(name)) parameters[name] = text;
    else if (text && OBJECTS.includes(name)) parameters[name] = decodeJson(text, `"${name}"`, limits);
  }
  return parameters;
}
