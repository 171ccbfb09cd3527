// The gateway's own addresses.

const PLAIN = ["/graphql", "/healthz", "/readyz", "/metrics", "/openapi.json"] as const;
const UNDER_BRANCH = ["/branch/:name/graphql", "/branch/:name/graphql/explore", "/branch/:name/edgeql"] as const;

export interface BuiltInRoute {
  readonly pattern: (typeof PLAIN)[number] | (typeof UNDER_BRANCH)[number];
  /** Still percent-encoded. */
  readonly branch?: string;
}

export function builtInRoute(path: string): BuiltInRoute | undefined {
  const trimmed = path.endsWith("/") ? path.slice(0, -1) : path;
  const plain = PLAIN.find((pattern) => pattern === trimmed);
  if (plain) return { pattern: plain };
  // Gel's older clients say `db` for `branch`.
  const [, branch, rest] = /^\/(?:branch|db)\/([^/]+)(\/.*)$/.exec(trimmed) ?? [];
  const pattern = UNDER_BRANCH.find((each) => each === `/branch/:name${rest}`);
  return pattern && { pattern, branch };
}
