// Runs stored operations by name or hash, and keeps `storedOnly` roles to them.
import { GraphQLError } from "graphql";
import { LRUCache } from "lru-cache";
import { getKey, isJsonObject } from "../../../schema/json.js";
import { refusal } from "../../http/refusal.js";
import type { StoredOperation } from "../../stored/operations.js";
import { sha256 } from "../../stored/store.js";
import type { Call } from "../admission.js";
import { CALL, type GatewayPlugin, type Params } from "./context.js";

export function useStoredOperations(): GatewayPlugin {
  /** Apollo's automatic persisted queries: documents that clients have sent along with their hash. */
  const registered = new LRUCache<string, string>({ maxSize: 4e6, sizeCalculation: (text) => text.length + 200 });

  function queryOf(call: Call, { query, operationName, extensions }: Params, documentId: unknown) {
    const { store } = call.service;
    const hash = isJsonObject(extensions) ? getKey(extensions.persistedQuery, "sha256Hash") : undefined;
    if (query !== undefined && query !== null) {
      if (typeof query === "string" && hash && hash === sha256(query)) registered.set(hash, structuredClone(query));
      return query;
    }
    const id = documentId ?? hash ?? operationName;
    if (typeof id !== "string") return query;
    const digest = id.replace(/^sha256:/, "");
    const named = store.byName.get(id);
    const matches = named ? [{ operation: named, text: named.text }] : store.byHash(digest);
    const match = matches.find(({ operation }) => operation.name === operationName) ?? matches[0];
    if (!match) return registered.get(digest) ?? notStored(id === operationName ? id : undefined);
    if (match.operation.name !== operationName && matches.some(({ operation }) => operation !== match.operation)) {
      throw refusal("BAD_REQUEST", "This document holds several operations; name one in operationName.");
    }
    checkRight(call, match.operation);
    return match.text;
  }

  return {
    onParams({ params, setParams, context }) {
      const { documentId, ...rest }: Params = params;
      setParams({ ...rest, query: queryOf(context[CALL], rest, documentId) });
    },
    onValidate({ context, params }) {
      const { role, service } = context[CALL];
      if (role.storedOnly && !service.store.covers(params.documentAST)) {
        throw refusal("FORBIDDEN", `The role ${role.name} may run stored operations only.`);
      }
    },
  };
}

/** Validation's errors would name the fields that the role may not know of. */
function checkRight({ role }: Call, operation: StoredOperation): void {
  if (!role.mayRun(operation)) throw refusal("FORBIDDEN", `The role ${role.name} may not run ${operation.name}.`);
}

function notStored(name: string | undefined): never {
  if (name !== undefined) throw refusal("BAD_REQUEST", `There is no query, and no stored operation named ${name}.`);
  // Apollo Client sends the whole document on reading these very words.
  const extensions = { code: "PERSISTED_QUERY_NOT_FOUND", http: { status: 404, spec: true } };
  throw new GraphQLError("PersistedQueryNotFound", { extensions });
}
