// What a caller has set for its statements: globals, Gel's session settings, and limits.
import { ConfigurationError, UnsupportedFeatureError } from "gel";
import type { CallOptions } from "../../database.js";

export interface Session {
  /** By qualified name. */
  readonly globals: ReadonlyMap<string, unknown>;
  readonly applyPolicies: boolean;
  readonly allowGivenIds: boolean;
  readonly readOnly: boolean;
  /** Reads too. Writes are always serializable. */
  readonly serializable: boolean;
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
  readonly maxResultBytes?: number;
  /** As with the `gel` client, a bad setting fails the statements and not the call that set it. */
  readonly fault?: Error;
}

export const DEFAULT_SESSION: Session = {
  globals: new Map(),
  applyPolicies: true,
  allowGivenIds: false,
  readOnly: false,
  serializable: false,
};

export function withGlobals(session: Session, globals: Readonly<Record<string, unknown>>): Session {
  const merged = new Map(session.globals);
  for (const [name, value] of Object.entries(globals))
    merged.set(name.includes("::") ? name : `default::${name}`, value);
  return { ...session, globals: merged };
}

export function withOptions(session: Session, { config = {}, ...limits }: CallOptions): Session {
  const next = { ...session, ...limits };
  for (const [name, value] of Object.entries(config)) Object.assign(next, setting(name, value));
  return next;
}

function setting(name: string, value: unknown): Partial<Session> {
  const invalid = (expected: string) => ({ fault: new ConfigurationError(`the setting '${name}' takes ${expected}`) });
  switch (name) {
    case "apply_access_policies":
      return typeof value === "boolean" ? { applyPolicies: value } : invalid("a boolean");
    case "allow_user_specified_id":
      return typeof value === "boolean" ? { allowGivenIds: value } : invalid("a boolean");
    case "default_transaction_access_mode":
      return value === "ReadOnly" || value === "ReadWrite"
        ? { readOnly: value === "ReadOnly" }
        : invalid("ReadOnly or ReadWrite");
    case "default_transaction_isolation":
      return value === "Serializable" || value === "RepeatableRead"
        ? { serializable: value === "Serializable" }
        : invalid("Serializable or RepeatableRead");
    default:
      return { fault: new UnsupportedFeatureError(`the embedded database does not support the setting '${name}'`) };
  }
}
