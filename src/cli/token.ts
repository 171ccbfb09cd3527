// `gelway token`
import { SignJWT } from "jose";
import { SetupError } from "../../database/setup-error.js";
import { ADMIN } from "../auth/caller.js";
import { resolveRoles } from "../auth/roles.js";
import { type Flags, UsageError } from "./flags.js";
import { loadSettings, unknownRole } from "./project.js";

interface TokenRequest {
  readonly role?: string;
  readonly claim?: readonly string[];
  readonly expires: string;
}

export async function runToken({ role, claim = [], expires }: TokenRequest, flags: Flags): Promise<void> {
  if (!/^\d+[smhdw]$/.test(expires))
    throw new UsageError("--expires takes a number and a unit, such as 90s, 15m, 2h or 7d.");
  const given = Object.fromEntries(claim.map(parseClaim));
  const { auth } = await loadSettings(flags);
  const { jwt } = auth;
  if (!jwt?.secret)
    throw new SetupError("A token is signed with auth.jwt.secret, which the configuration does not set.");
  const chosen = role ?? jwt.defaultRole;
  if (chosen === undefined) throw new UsageError("Name the token's role with --role.");
  const roles = [ADMIN, ...resolveRoles(auth).keys()];
  if (!roles.includes(chosen)) throw unknownRole(chosen, roles);
  const claims = { iss: [jwt.issuer].flat()[0], aud: [jwt.audience].flat()[0], [jwt.roleClaim]: chosen, ...given };
  const token = new SignJWT(claims).setProtectedHeader({ alg: "HS256", typ: "JWT" }).setIssuedAt();
  if (!("exp" in claims)) token.setExpirationTime(expires);
  process.stdout.write(`${await token.sign(Buffer.from(jwt.secret))}\n`);
}

/** A value is JSON where reading it so loses nothing, and text otherwise. `sub` is text by its standard. */
function parseClaim(pair: string): [string, unknown] {
  const [, name, text = ""] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (name === undefined) throw new UsageError(`--claim takes name=value, not "${pair}".`);
  try {
    const value: unknown = JSON.parse(text);
    return [name, name === "sub" || (typeof value === "number" && String(value) !== text) ? text : value];
  } catch {
    return [name, text];
  }
}
