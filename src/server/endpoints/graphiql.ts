// GraphiQL, whole in one page. Its policy lets it reach this gateway and nothing else.
import type { Reply, RequestHead } from "../../http/message.js";
import { refusal } from "../../http/refusal.js";
import { roleWithoutCredentials } from "../admission.js";
import type { Service } from "../service.js";
import { exampleOperations } from "./graphiql-examples.js";

const POLICY = [
  "default-src 'self' data: blob:",
  "script-src 'unsafe-inline' 'unsafe-eval' blob:",
  "style-src 'unsafe-inline'",
  "frame-ancestors 'none'",
].join("; ");

export function offersGraphiQL({ settings, development }: Service): boolean {
  return settings.graphiql ?? development;
}

export function asksForPage(head: RequestHead): boolean {
  return head.method === "GET" && (head.header("accept")?.includes("text/html") ?? false);
}

/** With GraphiQL off, a GET with an operation is answered: some HTTP libraries ask for HTML first by default. */
export function getsPage(head: RequestHead, service: Service): boolean {
  return asksForPage(head) && (offersGraphiQL(service) || head.search === "");
}

/** `endpoint` is relative to the page, so that it holds wherever the gateway is mounted. */
export async function graphiqlReply(endpoint: string, head: RequestHead, service: Service): Promise<Reply> {
  if (!offersGraphiQL(service)) throw refusal("NOT_FOUND", "GraphiQL is off. To turn it on, configure graphiql: true.");
  // The page is open to all, so its examples may show only what a caller without credentials can see.
  const role = service.roles.get(roleWithoutCredentials(service, head));
  // Nine megabytes, which most processes never need.
  const { renderGraphiQL } = await import("@graphql-yoga/render-graphiql");
  const body = renderGraphiQL({
    title: "gelway",
    endpoint: head.path.endsWith("/") ? `../${endpoint}` : endpoint,
    defaultQuery: role && !role.storedOnly ? exampleOperations(role) : "",
    subscriptionsProtocol: "SSE",
    defaultEditorToolsVisibility: true,
  });
  return {
    status: 200,
    headers: { "content-type": "text/html; charset=utf-8", "content-security-policy": POLICY },
    body,
  };
}
