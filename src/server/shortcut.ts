// A way around Yoga for operations that it has run before. What Yoga checks depends only on the role, the document and
// the operation's name, so its verdict is remembered. Credentials, rate, rights and the limits of time and size are
// applied outside Yoga, on both ways. Users' plugins live inside it, so with any of those there is no short cut.
import { type DocumentNode, getOperationAST } from "graphql";
import { LRUCache } from "lru-cache";
import { isJsonObject } from "../../schema/json.js";
import type { Incoming, Reply } from "../http/message.js";
import type { Call } from "./admission.js";
import { answerOperation } from "./execution.js";
import { CALL, type GatewayPlugin, type Params, SETTLED } from "./plugins/context.js";
import { type Result, resultOf } from "./results.js";
import type { Role } from "./roles.js";

const STANDARD_PARAMS = new Set(["query", "operationName", "variables", "extensions"]);

export class Shortcut {
  /** The names of a document's operations that each role has run. */
  readonly #runs = new WeakMap<DocumentNode, Map<Role, Set<unknown>>>();
  /** The content type that Yoga chose for each Accept header. */
  readonly #contentTypes = new LRUCache<string, string>({
    maxSize: 10_000,
    sizeCalculation: (_, key) => key.length + 50,
  });

  /** `documents` is Yoga's own cache, so that both ways share their plans and their bounds. */
  constructor(private readonly documents: Pick<LRUCache<string, DocumentNode>, "get">) {}

  /** Notes what Yoga lets through, and hands it a result that the short cut has got already. */
  plugin(): GatewayPlugin {
    return {
      onExecute: ({ args: { document, operationName, contextValue: context }, setExecuteFn }) => {
        const settled = context[SETTLED];
        if (settled) return setExecuteFn(() => settled);
        if (!getOperationAST(document, operationName)) return;
        const roles = this.#runs.get(document) ?? new Map<Role, Set<unknown>>();
        const { role } = context[CALL];
        this.#runs.set(document, roles.set(role, (roles.get(role) ?? new Set()).add(operationName ?? undefined)));
      },
    };
  }

  noteReply(incoming: Incoming, { status, headers, body }: Reply): void {
    const type = headers["content-type"];
    const isWhole = status === 200 && typeof body === "string" && typeof type === "string";
    if (isWhole) this.#contentTypes.set(incoming.header("accept") ?? "", type);
  }

  /** Gives the reply; or a result with errors, whose status and form are Yoga's to decide; or nothing if it ran nothing. */
  async run(incoming: Incoming, params: Params, call: Call, yogaContext: () => object): Promise<Outcome> {
    const contentType = this.#contentTypes.get(incoming.header("accept") ?? "");
    const document = contentType && incoming.method === "POST" ? this.#knownDocument(params, call.role) : undefined;
    if (!contentType || !document) return {};
    const { operationName, variables } = params;
    const { role, caller, service } = call;
    // Only users' resolvers read what Yoga would have put there, and its request is costly to make.
    const context = service.settings.extend && { ...yogaContext(), role: role.name, claims: caller.claims, params };
    const answer = await answerOperation(call, { document, operationName, variables, context });
    if (answer.errors) return { settled: resultOf(answer) };
    return { reply: { status: 200, headers: { "content-type": contentType }, body: `{"data":${answer.data}}` } };
  }

  #knownDocument(params: Params, role: Role): DocumentNode | undefined {
    const document = isOrdinary(params) && params.query ? this.documents.get(params.query) : undefined;
    const names = document && this.#runs.get(document)?.get(role);
    return names?.has(params.operationName ?? undefined) ? document : undefined;
  }
}

interface Outcome {
  readonly reply?: Reply;
  readonly settled?: Result;
}

/** Whether the parameters are well formed, and ask for no session and no stored operation. */
function isOrdinary(params: Params): boolean {
  return (
    typeof params.query === "string" &&
    Object.keys(params).every((key) => STANDARD_PARAMS.has(key)) &&
    lacks(params.variables, "__globals__") &&
    lacks(params.variables, "__config__") &&
    lacks(params.extensions, "persistedQuery")
  );
}

function lacks(object: unknown, key: string): boolean {
  return object === undefined || object === null || (isJsonObject(object) && !Object.hasOwn(object, key));
}
