// Runs subscriptions, for SSE and WebSockets alike: live queries through the hub, and users' own as graphql-js does.
import { createHash } from "node:crypto";
import { type ExecutionArgs, print, subscribe } from "graphql";
import { isAsyncIterable } from "graphql-yoga";
import { LiveHub } from "../../../resolvers/live/hub.js";
import { createContext } from "../../../resolvers/standard/context.js";
import { stringifyJson, toJson } from "../../../schema/json.js";
import type { Call } from "../admission.js";
import { answerOperation, type OperationRequest } from "../execution.js";
import { resultOf } from "../results.js";
import type { Service } from "../service.js";
import { databaseFor } from "../session.js";
import { whileAdmitted } from "../streams.js";
import { CALL, type GatewayPlugin, SESSION } from "./context.js";

export function useLiveQueries({ database, settings }: Service): GatewayPlugin {
  const hub = new LiveHub(database, settings.live.pollMs);
  return {
    onSubscribe({ args: { contextValue: context }, setSubscribeFn }) {
      setSubscribeFn(async (args: ExecutionArgs) => {
        const call = context[CALL];
        const { document, operationName, variableValues: variables } = args;
        const request = { document, operationName, variables, context, session: context[SESSION] };
        const plan = call.role.api.planSubscription(request);
        if ("errors" in plan) return plan;
        const db = databaseFor(call, request.session);
        // Each subscriber gets a result of its own, since plugins may change it.
        if (plan.isLive) return whileAdmitted(call, () => watch(hub, call, request, plan.statement), resultOf);
        const contextValue = createContext(call.role.api.dialect, { ...context, db });
        const events = await subscribe({ ...args, contextValue });
        return isAsyncIterable(events)
          ? whileAdmitted(
              call,
              () => events,
              (result) => result,
            )
          : events;
      });
    },
  };
}

function watch(hub: LiveHub, call: Call, request: OperationRequest, statement: string | undefined) {
  return hub.subscribe({
    // A user's resolver can read anything of its request, so its result is for that subscriber alone.
    key: statement === undefined ? Symbol() : keyOf(call, request),
    statement,
    run: (signal) => answerOperation({ ...call, signal, responseBytes: 0 }, request),
  });
}

function keyOf({ role, caller }: Call, { document, operationName, variables, session }: OperationRequest): string {
  const parts = [
    role.name,
    caller.globals,
    session,
    document.loc?.source.body ?? print(document),
    operationName,
    variables,
  ];
  return createHash("sha256")
    .update(stringifyJson(toJson(parts)))
    .digest("base64");
}
