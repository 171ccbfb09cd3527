// The way of a request through one service: browser checks, middleware, its route, and the record of it.
import { ADMIN } from "../auth/caller.js";
import { type Incoming, jsonReply, type Reply } from "../http/message.js";
import { throughMiddleware } from "../http/middleware.js";
import { refusal, wrongMethod } from "../http/refusal.js";
import { routesAt } from "../rest/routes.js";
import { type BuiltInRoute, builtInRoute } from "./addresses.js";
import { admit, denial } from "./admission.js";
import { answerEdgeQL } from "./endpoints/edgeql.js";
import { asksForPage, getsPage, graphiqlReply, offersGraphiQL } from "./endpoints/graphiql.js";
import { answerGraphQL } from "./endpoints/graphql.js";
import { answerRoute, openApiReply } from "./endpoints/rest.js";
import { createEngine, type Engine } from "./engine.js";
import { failureReply } from "./errors.js";
import { Exchange, type Observers } from "./exchange.js";
import { addBrowserHeaders, checkHost, checkProvenance, preflightReply, provenanceOf } from "./guards/browser.js";
import type { Service } from "./service.js";

const READY_MS = 2000;

/** Answers a request for a WebSocket, once it has passed the checks. */
type Opener = (incoming: Incoming) => Reply;

export class Handler {
  readonly engine: Engine;
  #probe: Promise<unknown> | undefined;
  #branch: string | undefined;

  constructor(
    readonly service: Service,
    readonly observers: Observers,
  ) {
    this.engine = createEngine(service);
  }

  /** Never rejects. */
  async handle(incoming: Incoming, open?: Opener): Promise<Reply> {
    const { settings, development, hostName } = this.service;
    const exchange = new Exchange(incoming, this.observers);
    const provenance = provenanceOf(incoming, settings.cors.origins);
    let reply: Reply;
    try {
      if (development) checkHost(incoming, hostName);
      checkProvenance(incoming, provenance);
      reply = preflightReply(incoming) ?? (await this.#throughMiddleware(incoming, exchange, open));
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

  #throughMiddleware(incoming: Incoming, exchange: Exchange, open: Opener | undefined): Promise<Reply> {
    const { middleware, limits } = this.service.settings;
    if (middleware.length === 0) return this.#route(incoming, exchange, open);
    return throughMiddleware(middleware, incoming, limits.bodyBytes, (passed) =>
      this.#route(passed, exchange, open).catch((error) => failureReply(error, exchange)),
    );
  }

  #route(incoming: Incoming, exchange: Exchange, open: Opener | undefined): Promise<Reply> {
    const builtIn = builtInRoute(incoming.path);
    if (open) return this.#openSocket(builtIn, incoming, exchange, open);
    return builtIn ? this.#answerBuiltIn(builtIn, incoming, exchange) : this.#answerOther(incoming, exchange);
  }

  async #openSocket(route: BuiltInRoute | undefined, incoming: Incoming, exchange: Exchange, open: Opener) {
    if (!route?.pattern.endsWith("/graphql")) throw refusal("NOT_FOUND", "No WebSocket is served at this address.");
    exchange.route = route.pattern;
    if (route.branch !== undefined) await this.#checkBranch(route.branch);
    return open(incoming);
  }

  async #answerBuiltIn({ pattern, branch }: BuiltInRoute, incoming: Incoming, exchange: Exchange): Promise<Reply> {
    const { service } = this;
    exchange.route = pattern;
    if (branch !== undefined) await this.#checkBranch(branch);
    if (pattern === "/graphql" || pattern === "/branch/:name/graphql") {
      if (getsPage(incoming, service)) return graphiqlReply("graphql", incoming, service);
      return await answerGraphQL(incoming, await admit(service, incoming, exchange), this.engine);
    }
    if (pattern === "/branch/:name/edgeql") return answerEdgeQL(incoming, await admit(service, incoming, exchange));
    if (incoming.method !== "GET" && incoming.method !== "HEAD") throw wrongMethod(incoming.method, ["GET"]);
    switch (pattern) {
      case "/branch/:name/graphql/explore":
        return graphiqlReply("../graphql", incoming, service);
      case "/healthz":
        return jsonReply(200, '{"status":"alive"}');
      case "/readyz":
        await this.#checkDatabase();
        return jsonReply(200, '{"status":"ready"}');
      case "/openapi.json":
        return openApiReply(await admit(service, incoming, exchange));
      case "/metrics":
        if (!service.settings.metrics.public) {
          const call = await admit(service, incoming, exchange);
          if (call.role.name !== ADMIN) throw denial(call, "Only admin may read the metrics (metrics.public).");
        }
        return this.observers.metrics.reply();
    }
  }

  async #answerOther(incoming: Incoming, exchange: Exchange): Promise<Reply> {
    const { service } = this;
    const matches = routesAt(service.routes, incoming.path);
    if (matches.length > 0) return answerRoute(matches, incoming, exchange, service, this.engine.yoga);
    if (incoming.path === "/" && asksForPage(incoming) && offersGraphiQL(service)) {
      return { status: 302, headers: { location: "graphql" }, body: null };
    }
    throw refusal("NOT_FOUND", "Nothing is served at this address.");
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
