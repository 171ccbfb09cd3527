// Keeps pages on other sites out: the host check, the cross-origin check, and CORS for the origins that are let in.
import { isIP } from "node:net";
import { mediaTypeOf, type Reply, type RequestHead } from "../../http/message.js";
import { refusal } from "../../http/refusal.js";

/**
 * A site can point its own name at this machine, and its pages then count as this gateway's. It cannot do so with
 * an address, or with `localhost`.
 */
export function checkHost(head: RequestHead, ownName: string | undefined): void {
  const host = head.header("host") ?? "";
  const name = host.toLowerCase().replace(/:\d+$/, "");
  if (name === "localhost" || name.endsWith(".localhost") || isIP(name.replace(/^\[(.*)]$/, "$1"))) return;
  if (name === ownName?.toLowerCase()) return;
  throw refusal(
    "FORBIDDEN",
    `In development the gateway answers to localhost, to addresses and to --host, not to "${host}".`,
  );
}

/** `own`: not a browser, or a page of this origin. `listed` and `any`: let in by name, or by `"*"`. */
export type Provenance = "own" | "listed" | "any" | "foreign";

export function provenanceOf(head: RequestHead, origins: readonly string[]): Provenance {
  const origin = head.header("origin");
  // A page cannot forge this header, and unlike Host it survives a proxy.
  const site = head.header("sec-fetch-site");
  if (site === "same-origin") return "own";
  if (origin === undefined) {
    const isLink = head.method === "GET" && head.header("sec-fetch-dest") === "document";
    return site === undefined || site === "none" || isLink ? "own" : "foreign";
  }
  if (site === undefined && origin.replace(/^https?:\/\//, "") === head.header("host")) return "own";
  return origins.includes(origin) ? "listed" : origins.includes("*") ? "any" : "foreign";
}

export function checkProvenance(head: RequestHead, provenance: Provenance): void {
  if (provenance === "any" && usesSavedCredentials(head)) {
    throw refusal("FORBIDDEN", 'With cors.origins "*", a POST with saved credentials must be application/json.');
  }
  if (provenance !== "foreign") return;
  const origin = head.header("origin") ?? "another site";
  throw refusal("FORBIDDEN", `Pages from ${origin} may not call this gateway (cors.origins).`);
}

/** A browser adds what it has saved to a form's POST, and sends it without asking. Any other write it asks about first. */
function usesSavedCredentials(head: RequestHead): boolean {
  if (head.method !== "POST" || /^application\/(json|graphql)$/.test(mediaTypeOf(head) ?? "")) return false;
  return head.header("cookie") !== undefined || /^basic /i.test(head.header("authorization") ?? "");
}

/** The answer to a browser that asks before it sends. */
export function preflightReply(head: RequestHead): Reply | undefined {
  if (head.method !== "OPTIONS" || !head.header("access-control-request-method")) return undefined;
  const headers = {
    "access-control-allow-methods": "GET, POST, PUT, PATCH, DELETE",
    "access-control-allow-headers": head.header("access-control-request-headers") ?? "",
    "access-control-max-age": "600",
  };
  return { status: 204, headers, body: null };
}

export function addBrowserHeaders({ headers }: Reply, head: RequestHead, provenance: Provenance): void {
  // No shared cache may give one caller's answer to another.
  headers.vary = headers.vary ? `${headers.vary}, Origin, Authorization` : "Origin, Authorization";
  headers["x-content-type-options"] = "nosniff";
  if (provenance !== "listed" && provenance !== "any") return;
  headers["access-control-allow-origin"] = (provenance === "listed" && head.header("origin")) || "*";
  headers["access-control-expose-headers"] = "x-request-id, retry-after";
  if (provenance === "listed") headers["access-control-allow-credentials"] = "true";
}
