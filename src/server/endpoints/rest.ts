// REST routes and their OpenAPI document. A route's operation goes through Yoga, so users' plugins apply to it.
import { isAsyncIterable } from "graphql-yoga";
import { type Incoming, jsonReply, type Reply } from "../../http/message.js";
import { describeRoutes } from "../../rest/openapi.js";
import { replyWithData, statusOf } from "../../rest/reply.js";
import { chooseRoute, type RouteMatch } from "../../rest/routes.js";
import { readVariables } from "../../rest/variables.js";
import { admit, type Call, denial } from "../admission.js";
import { runWithoutHttp, type Yoga } from "../engine.js";
import { errorJson, httpDetailsOf, presentError } from "../errors.js";
import type { Exchange } from "../exchange.js";
import { dataText } from "../results.js";
import type { Service } from "../service.js";

export async function answerRoute(
  matches: readonly RouteMatch[],
  incoming: Incoming,
  exchange: Exchange,
  service: Service,
  yoga: Yoga,
): Promise<Reply> {
  try {
    const match = chooseRoute(matches, incoming.method);
    exchange.route = `${match.route.method} ${match.route.path}`;
    return await run(match, incoming, await admit(service, incoming, exchange), yoga);
  } catch (failure) {
    const error = presentError(failure, exchange);
    const { status = statusOf(error), headers } = httpDetailsOf(error);
    return jsonReply(status, errorJson(error), headers);
  }
}

async function run(match: RouteMatch, incoming: Incoming, call: Call, yoga: Yoga): Promise<Reply> {
  const { operation } = match.route;
  const { role, service } = call;
  if (!role.mayRun(operation)) throw denial(call, `The role ${role.name} may not use this route.`);
  const variables = await readVariables(match, incoming, role.schema, service.settings.limits);
  const params = { query: operation.text, operationName: operation.name, variables };
  const result = await runWithoutHttp(yoga, incoming, call, params);
  if (!result || isAsyncIterable(result)) throw new TypeError(`${operation.name} did not give a single result`);
  const [error] = result.errors ?? [];
  if (error) throw error;
  return replyWithData(match.route, dataText(result));
}

/** Like introspection, it shows a role only what that role may use. */
export function openApiReply({ role, service }: Call): Reply {
  const routes = service.routes.filter(({ operation }) => role.mayRun(operation));
  return jsonReply(200, JSON.stringify(describeRoutes(routes, role.schema, service.settings)));
}
