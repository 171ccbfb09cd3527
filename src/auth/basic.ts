// HTTP Basic credentials (RFC 7617).
import { createHash, timingSafeEqual } from "node:crypto";
import type { Settings } from "../config/config.js";

type Account = Settings["auth"]["basic"][number];

/** Digests have one length, and every account is compared, so the time taken tells nothing of names or passwords. */
export function accountFinder(accounts: readonly Account[]): (encoded: string) => Account | undefined {
  const known = accounts.map((account) => ({ account, digest: digestOf(`${account.username}:${account.password}`) }));
  return (encoded) => {
    const given = digestOf(Buffer.from(encoded, "base64"));
    return known.filter(({ digest }) => timingSafeEqual(digest, given))[0]?.account;
  };
}

function digestOf(credentials: string | Uint8Array): Buffer {
  return createHash("sha256").update(credentials).digest();
}
