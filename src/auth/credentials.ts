// Turns an Authorization header into a caller. A bad credential is refused: it never falls back to anonymous.
import type { GraphQLError } from "graphql";
import { LRUCache } from "lru-cache";
import type { Catalog } from "../../edgeql/catalog.js";
import type { Settings } from "../config/config.js";
import { refusal } from "../http/refusal.js";
import { accountFinder } from "./basic.js";
import { type Caller, claimAt } from "./caller.js";
import { globalsBinder } from "./globals.js";

export interface Credentials {
  /** `fallbackRole` is that of a caller without credentials. */
  identify(authorization: string | undefined, fallbackRole: string): Caller | Promise<Caller>;
  /** A 401 whose challenge names the schemes that are configured. */
  demand(message: string): GraphQLError;
}

/** How long a verified token is trusted without another look at its signature, unless it expires sooner. */
const REMEMBER_MS = 60_000;

export async function createCredentials(
  auth: Settings["auth"],
  catalog: Catalog,
  warn: (message: string) => void,
): Promise<Credentials> {
  const { jwt, basic } = auth;
  const verify = jwt && (await import("./jwt.js")).tokenVerifier(jwt, warn);
  const findAccount = accountFinder(basic);
  const bind = globalsBinder(auth.globals, catalog);
  const unbound = bind({});
  const unclaimed = { claims: {}, globals: "globals" in unbound ? unbound.globals : {} };
  const verified = new LRUCache<string, { caller: Caller; until: number }>({
    maxSize: 4e6,
    sizeCalculation: (_, header) => header.length,
  });
  const challenge = [
    ...(basic.length > 0 ? ['Basic realm="gelway", charset="UTF-8"'] : []),
    ...(jwt || basic.length === 0 ? ['Bearer realm="gelway"'] : []),
  ].join(", ");

  function demand(message: string): GraphQLError {
    return refusal("UNAUTHENTICATED", message, { headers: { "www-authenticate": challenge } });
  }

  function byPassword(encoded: string): Caller {
    const account = findAccount(encoded);
    if (!account) throw demand("The user name or the password is wrong.");
    return { ...unclaimed, role: account.role, identity: `basic ${account.username}` };
  }

  async function byToken(token: string, header: string): Promise<Caller> {
    if (!jwt || !verify) throw demand("This gateway takes no tokens, since auth.jwt is not configured.");
    const verdict = await verify(token);
    if ("fault" in verdict) throw demand(verdict.fault);
    const { claims } = verdict;
    const binding = bind(claims, token);
    if ("fault" in binding) throw demand(binding.fault);
    const role = claimAt(claims, jwt.roleClaim) ?? jwt.defaultRole;
    if (typeof role !== "string")
      throw refusal("FORBIDDEN", `The token's "${jwt.roleClaim}" claim must name one role.`);
    const identity = claims.sub === undefined ? header : `subject ${claims.iss} ${claims.sub}`;
    const caller = { role, claims, globals: binding.globals, identity, expiresAt: claims.exp && claims.exp * 1000 };
    verified.set(header, { caller, until: Math.min(Date.now() + REMEMBER_MS, caller.expiresAt ?? Infinity) });
    return caller;
  }

  function identify(header: string | undefined, fallbackRole: string): Caller | Promise<Caller> {
    // Front ends commonly send an empty header while nobody is signed in.
    if (!header) return { ...unclaimed, role: fallbackRole };
    const known = verified.get(header);
    if (known && Date.now() < known.until) return known.caller;
    const [, scheme, value = ""] = /^(\w+) +(\S+)$/.exec(header) ?? [];
    if (scheme?.toLowerCase() === "bearer") return byToken(value, header);
    if (scheme?.toLowerCase() === "basic") return byPassword(value);
    throw demand('The Authorization header must be "Bearer <token>" or "Basic <credentials>".');
  }

  return { identify, demand };
}
