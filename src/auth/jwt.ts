// Verifies JSON Web Tokens against a secret, a public key or a key set at an address.
import { createPublicKey, createSecretKey } from "node:crypto";
import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from "jose";
import type { Settings } from "../config/config.js";
import { ConfigError } from "../config/mistake.js";
import { refusal } from "../http/refusal.js";

export type JwtSettings = NonNullable<Settings["auth"]["jwt"]>;

/** The token's claims, or why it is refused. */
export type Verdict = { readonly claims: JWTPayload } | { readonly fault: string };

// The configured key picks the family. A token never does, or a public key could pass for a secret.
const SECRET_ALGORITHMS = ["HS256", "HS384", "HS512"];
const KEY_ALGORITHMS = "RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519".split(" ");

/** A token with an unknown key id fetches the key set again, but no more often than this. */
const REFETCH_MS = 5000;

export function tokenVerifier(
  settings: JwtSettings,
  warn: (message: string) => void,
): (token: string) => Promise<Verdict> {
  const key = keyOf(settings, warn);
  const options = {
    algorithms: settings.secret ? SECRET_ALGORITHMS : KEY_ALGORITHMS,
    issuer: settings.issuer ? [settings.issuer].flat() : undefined,
    audience: settings.audience ? [settings.audience].flat() : undefined,
  };
  return async (token) => {
    try {
      return { claims: (await jwtVerify(token, key, options)).payload };
    } catch (error) {
      if (error instanceof errors.JWTExpired) return { fault: "The token has expired." };
      if (error instanceof errors.JWTClaimValidationFailed) {
        return { fault: `The token's "${error.claim}" claim is not accepted.` };
      }
      // jose raises the last two when the algorithm does not suit the key.
      if (error instanceof errors.JOSEError || error instanceof TypeError || error instanceof DOMException) {
        return { fault: "The token is not valid." };
      }
      throw error;
    }
  };
}

function keyOf({ secret, publicKey, jwksUrl }: JwtSettings, warn: (message: string) => void): JWTVerifyGetKey {
  if (jwksUrl) return remoteKeys(new URL(jwksUrl), warn);
  if (secret && Buffer.byteLength(secret) < 32) warn("auth.jwt.secret is shorter than 32 bytes, and could be guessed.");
  const key = secret ? createSecretKey(Buffer.from(secret)) : readPublicKey(publicKey ?? "");
  return () => key;
}

function readPublicKey(pem: string) {
  try {
    // Environment variables often carry a line break as the two characters \n.
    return createPublicKey(pem.replaceAll("\\n", "\n").trim());
  } catch {
    throw new ConfigError({
      path: ["auth", "jwt", "publicKey"],
      problem: "not a public key or certificate in PEM form",
    });
  }
}

function remoteKeys(url: URL, warn: (message: string) => void): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(url, { cooldownDuration: REFETCH_MS });
  const tokenFaults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
  return async (header, token) => {
    try {
      return await keys(header, token);
    } catch (error) {
      if (tokenFaults.some((fault) => error instanceof fault)) throw error;
      warn(`The keys at auth.jwt.jwksUrl could not be fetched: ${error instanceof Error ? error.message : error}`);
      throw refusal("UNAVAILABLE", "The keys that verify tokens cannot be fetched now.");
    }
  };
}
