// Binds methods and paths to stored operations, and finds the route of a request.
import { Kind, OperationTypeNode } from "graphql";
import { didYouMean } from "../../edgeql/errors.js";
import type { Settings } from "../config/config.js";
import { ConfigError } from "../config/mistake.js";
import { refusal, wrongMethod } from "../http/refusal.js";
import type { StoredOperation } from "../stored/operations.js";

export interface Segment {
  readonly kind: "literal" | "variable" | "rest";
  /** The literal, or the variable's name. */
  readonly text: string;
}

export interface Route extends Omit<Settings["routes"][number], "operation"> {
  readonly operation: StoredOperation;
  readonly segments: readonly Segment[];
}

export interface RouteMatch {
  readonly route: Route;
  readonly values: ReadonlyMap<string, string>;
}

/** The most specific come first: from the left, a literal goes before `:name`, and that before `*rest`. */
export function buildRoutes(
  configured: Settings["routes"],
  operations: ReadonlyMap<string, StoredOperation>,
  isBuiltIn: (path: string) => boolean,
): Route[] {
  const routes: Route[] = [];
  for (const [index, given] of configured.entries()) {
    const mistake = (key: string, problem: string, hint?: string) =>
      new ConfigError({ path: ["routes", index, key], problem, hint });
    const operation = operations.get(given.operation);
    if (!operation) {
      const problem = `no operation named ${given.operation} is stored`;
      throw mistake("operation", problem, didYouMean(given.operation, operations.keys()));
    }
    const route = { ...given, operation, segments: splitPath(given.path).map(segmentOf) };
    const rival = routes.find((other) => other.method === route.method && outlineOf(other) === outlineOf(route));
    if (rival) throw mistake("path", `${route.method} ${route.path} clashes with ${rival.method} ${rival.path}`);
    if (isBuiltIn(route.path)) throw mistake("path", `${route.path} is one of the gateway's own addresses`);
    checkBinding(route, mistake);
    routes.push(route);
  }
  const rank = ({ segments }: Route) =>
    segments.map(({ kind }) => ["literal", "variable", "rest"].indexOf(kind)).join("");
  return routes.sort((left, right) => rank(left).localeCompare(rank(right)));
}

function checkBinding(route: Route, mistake: (key: string, problem: string, hint?: string) => Error): void {
  const { name, definition } = route.operation;
  const { selections } = definition.selectionSet;
  if (definition.operation === OperationTypeNode.SUBSCRIPTION) throw mistake("operation", `${name} is a subscription`);
  if (selections.length > 1 || selections[0]?.kind !== Kind.FIELD) {
    throw mistake("operation", `${name} must select exactly one root field, whose value is the reply`);
  }
  if (definition.operation === OperationTypeNode.MUTATION && route.method === "GET") {
    throw mistake("method", `${name} is a mutation, which a link on any site could run over GET`);
  }
  const unbound = new Set(definition.variableDefinitions?.map(({ variable }) => variable.name.value));
  for (const [index, { kind, text }] of route.segments.entries()) {
    if (kind === "rest" && index < route.segments.length - 1) throw mistake("path", `*${text} must come last`);
    if (kind !== "literal" && !unbound.delete(text)) {
      throw mistake("path", `${name} has no variable $${text} left to fill`, didYouMean(text, unbound));
    }
  }
}

function splitPath(path: string): string[] {
  return path.replace(/\/$/, "").split("/").slice(1);
}

function segmentOf(text: string): Segment {
  if (text.startsWith(":")) return { kind: "variable", text: text.slice(1) };
  return text.startsWith("*") ? { kind: "rest", text: text.slice(1) } : { kind: "literal", text };
}

/** The path without its variables' names. */
export function outlineOf({ segments }: Route): string {
  return segments.map(({ kind, text }) => (kind === "literal" ? text : kind === "rest" ? "*" : ":")).join("/");
}

/** The routes that have this path, under any method. */
export function routesAt(routes: readonly Route[], path: string): RouteMatch[] {
  const parts = splitPath(path);
  return routes.flatMap((route) => {
    const values = valuesOf(route.segments, parts);
    return values ? [{ route, values }] : [];
  });
}

export function chooseRoute(matches: readonly RouteMatch[], method: string): RouteMatch {
  const match = matches.find(({ route }) => route.method === (method === "HEAD" ? "GET" : method));
  if (!match) throw wrongMethod(method, [...new Set(matches.map(({ route }) => route.method))]);
  const values = [...match.values].map(([name, encoded]): [string, string] => {
    const value = decode(encoded);
    if (value === undefined) throw refusal("BAD_REQUEST", "The path has a malformed percent-encoding.");
    return [name, value];
  });
  return { route: match.route, values: new Map(values) };
}

function valuesOf(segments: readonly Segment[], parts: readonly string[]): Map<string, string> | undefined {
  const values = new Map<string, string>();
  for (const [index, { kind, text }] of segments.entries()) {
    const part = parts[index];
    if (!part || (kind === "literal" && decode(part) !== text)) return undefined;
    if (kind === "rest") return values.set(text, parts.slice(index).join("/"));
    if (kind === "variable") values.set(text, part);
  }
  return parts.length === segments.length ? values : undefined;
}

function decode(encoded: string): string | undefined {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return undefined;
  }
}
