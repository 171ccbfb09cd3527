// The Yoga server of one service, and the short cut around it. Callers reach both admitted, with their parameters read.
import { createYoga, type GraphQLParams, type YogaServerInstance } from "graphql-yoga";
import type { Incoming } from "../http/message.js";
import type { Call } from "./admission.js";
import { CALL, type ServerContext } from "./plugins/context.js";
import { documentCache, useDocumentLimits } from "./plugins/use-document-limits.js";
import { useErrorCodes } from "./plugins/use-error-codes.js";
import { useExecution } from "./plugins/use-execution.js";
import { useLiveQueries } from "./plugins/use-live-queries.js";
import { useParams } from "./plugins/use-params.js";
import { useStoredOperations } from "./plugins/use-stored-operations.js";
import type { Service } from "./service.js";
import { Shortcut } from "./shortcut.js";

export type Yoga = YogaServerInstance<ServerContext, object>;

/** The two ways to run an operation. */
export interface Engine {
  readonly yoga: Yoga;
  readonly shortcut: Shortcut | undefined;
}

export function createEngine(service: Service): Engine {
  const { settings } = service;
  const documents = documentCache();
  const shortcut = settings.plugins.length === 0 ? new Shortcut(documents) : undefined;
  const yoga = createYoga<ServerContext, object>({
    plugins: [
      useParams(),
      useStoredOperations(),
      useDocumentLimits(settings.limits),
      useExecution(),
      useLiveQueries(service),
      ...(shortcut ? [shortcut.plugin()] : settings.plugins),
      useErrorCodes(),
    ],
    parserAndValidationCache: { documentCache: documents, errorCache: { get: () => undefined, set: () => {} } },
    batching: { limit: settings.limits.batch },
    // The gateway has seen to these before Yoga is called, for its other routes too.
    graphqlEndpoint: "/*",
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: false,
    maxRequestBodySize: false,
  });
  return { yoga, shortcut };
}

/** Runs an operation through Yoga's plugins, without its HTTP layer. */
export function runWithoutHttp(yoga: Yoga, incoming: Incoming, call: Call, params: GraphQLParams) {
  const context = { [CALL]: call, waitUntil: yoga.waitUntil };
  return yoga.getResultForParams({ params, request: requestFor(yoga, incoming) }, context);
}

/** What plugins see as the request. */
export function requestFor(yoga: Yoga, incoming: Incoming, body?: string): Request {
  const { method, signal } = incoming;
  return new yoga.fetchAPI.Request(incoming.url(), { method, signal, headers: incoming.headers(), body });
}
