// The way of a request through one service: browser checks, middleware, its route, and the record of it.
import { ADMIN } from "../auth/caller.js";
import { type Incoming, jsonReply, type Reply } from "../http/message.js";
import { throughMiddleware } from "../http/middleware.js";
import { refusal, wrongMethod } from "../http/refusal.js";
import { routesAt } from "../rest/routes.js";
import { type BuiltInRoute, builtInRoute } from "./addresses.js";
import { admit, denial } from "./admission.js";
import { answerEdgeQL } from "./endpoints/edgeql.js";
import { asksForPage, graphiqlReply, offersGraphiQL } from "./endpoints/graphiql.js";
import { answerGraphQL } from "./endpoints/graphql.js";
import { answerRoute, openApiReply } from "./endpoints/rest.js";
import { failureReply } from "./errors.js";
import { Exchange, type Observers } from "./exchange.js";
import { addBrowserHeaders, checkHost, checkProvenance, preflightReply, provenanceOf } from "./guards/browser.js";
import type { Service } from "./service.js";
import type { Shortcut } from "./shortcut.js";
import { createYogaServer, type Yoga } from "./yoga.js";

const READY_MS = 2000;

type Opener = (incoming: Incoming) => Reply;

export class Handler {
  readonly yoga: Yoga;
  readonly shortcut: Shortcut | undefined;
  #probe: Promise<unknown> | undefined;
  #branch: string | undefined;

  constructor(
    readonly service: Service,
    readonly observers: Observers,
  ) {
    ({ yoga: this.yoga, shortcut: this.shortcut } = createYogaServer(service));
  }

  /** Never rejects. With `open`, the request asks for a WebSocket, and `open` answers it at a GraphQL address. */
  async handle(incoming: Incoming, open?: Opener): Promise<Reply> {
    const { settings, development, hostName } = this.service;
    const exchange = new Exchange(incoming, this.observers);
    const provenance = provenanceOf(incoming, settings.cors.origins);
    const route = (passed: Incoming) =>
      this.#route(passed, exchange, open).catch((error) => failureReply(error, exchange));
    let reply: Reply;
    try {
      if (development) checkHost(incoming, hostName);
      checkProvenance(incoming, provenance);
      reply =
        preflightReply(incoming) ??
        (settings.middleware.length === 0
          ? await route(incoming)
          : await throughMiddleware(settings.middleware, incoming, settings.limits.bodyBytes, route));
    } catch (error) {
      reply = failureReply(error, exchange);
    }
    addBrowserHeaders(reply, incoming, provenance);
    reply.headers["x-request-id"] = exchange.id;
    exchange.finish(reply.status);
    return reply;
  }

  serves(path: string): boolean {
    return builtInRoute(path) !== undefined || routesAt(this.service.routes, path).length > 0;
  }

  async #route(incoming: Incoming, exchange: Exchange, open: Opener | undefined): Promise<Reply> {
    const builtIn = builtInRoute(incoming.path);
    if (open) {
      if (!builtIn?.pattern.endsWith("/graphql")) throw refusal("NOT_FOUND", "No WebSocket is served at this address.");
      exchange.route = builtIn.pattern;
      if (builtIn.branch !== undefined) await this.#checkBranch(builtIn.branch);
      return open(incoming);
    }
    if (builtIn) return this.#answer(builtIn, incoming, exchange);
    const matches = routesAt(this.service.routes, incoming.path);
    if (matches.length > 0) {
      return answerRoute(
        matches,
        incoming,
        exchange,
        () => admit(this.service, incoming, exchange, incoming.signal),
        this.yoga,
      );
    }
    if (incoming.path === "/" && asksForPage(incoming) && offersGraphiQL(this.service)) {
      return { status: 302, headers: { location: "graphql" }, body: null };
    }
    throw refusal("NOT_FOUND", "Nothing is served at this address.");
  }

  async #answer({ pattern, branch }: BuiltInRoute, incoming: Incoming, exchange: Exchange): Promise<Reply> {
    const { service } = this;
    const enter = () => admit(service, incoming, exchange, incoming.signal);
    exchange.route = pattern;
    if (branch !== undefined) await this.#checkBranch(branch);
    if (pattern === "/branch/:name/edgeql") return answerEdgeQL(incoming, await enter());
    const up = incoming.path.endsWith("/") ? "../" : "";
    if (pattern === "/graphql" || pattern === "/branch/:name/graphql") {
      if (asksForPage(incoming) && offersGraphiQL(service)) return graphiqlReply(`${up}graphql`, incoming, service);
      return answerGraphQL(incoming, await enter(), this);
    }
    if (incoming.method !== "GET" && incoming.method !== "HEAD") throw wrongMethod(incoming.method, ["GET"]);
    switch (pattern) {
      case "/branch/:name/graphql/explore":
        if (!offersGraphiQL(service)) throw refusal("NOT_FOUND", "GraphiQL is not enabled (graphiql).");
        return graphiqlReply(`${up}../graphql`, incoming, service);
      case "/healthz":
        return jsonReply(200, '{"status":"alive"}');
      case "/readyz":
        await this.#checkDatabase();
        return jsonReply(200, '{"status":"ready"}');
      case "/openapi.json":
        return openApiReply(await enter());
      case "/metrics": {
        const call = service.settings.metrics.public ? undefined : await enter();
        if (call && call.role.name !== ADMIN) throw denial(call, "Only admin may read the metrics (metrics.public).");
        return this.observers.metrics.reply();
      }
    }
  }

  /** Anyone may ask, so those who ask at once share one statement. */
  async #checkDatabase(): Promise<void> {
    const limit = { timeoutMs: READY_MS, signal: AbortSignal.timeout(READY_MS) };
    this.#probe ??= this.service.database.withOptions(limit).queryJSON("select 1");
    try {
      await this.#probe;
    } catch {
      throw refusal("UNAVAILABLE", "The database does not answer.");
    } finally {
      this.#probe = undefined;
    }
  }

  /** `main` always names the one branch that is served, and so does the name that a Gel server has for it. */
  async #checkBranch(name: string): Promise<void> {
    if (name === "main") return;
    this.#branch ??= await this.service.database.queryJSON("select sys::get_current_branch()").then(
      (json) => encodeURIComponent(JSON.parse(json)[0]),
      () => undefined,
    );
    if (name !== this.#branch) throw refusal("NOT_FOUND", "This gateway does not serve that branch.");
  }
}
