// Who is calling, once their credentials are verified.

export const ADMIN = "admin";
export const ANONYMOUS = "anonymous";

export type Claims = Readonly<Record<string, unknown>>;

/** What users' resolvers and plugins are told of the caller. */
export type CallerContext = { readonly role: string; readonly claims: Claims };

export interface Caller {
  readonly role: string;
  /** Those of a verified token; none otherwise. */
  readonly claims: Claims;
  /** By qualified name. */
  readonly globals: Readonly<Record<string, unknown>>;
  /** Tells one holder of credentials from another. A caller without credentials has none. */
  readonly identity?: string;
  /** When the token ends, in milliseconds since 1970. */
  readonly expiresAt?: number;
}

/** Follows a dotted path. A claim's own name may hold dots too, as `https://app.example/role` does. */
export function claimAt(claims: unknown, path: string): unknown {
  if (typeof claims !== "object" || claims === null) return undefined;
  for (const [name, value] of Object.entries(claims)) {
    const found =
      path === name ? value : path.startsWith(`${name}.`) ? claimAt(value, path.slice(name.length + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}
