// Lets a caller in: credentials, role and rate. Every route and transport that reaches data starts here.
import { setMaxListeners } from "node:events";
import type { Database } from "../../database/database.js";
import { ADMIN, ANONYMOUS, type Caller } from "../auth/caller.js";
import type { RequestHead } from "../http/message.js";
import { refusal } from "../http/refusal.js";
import type { Exchange } from "./exchange.js";
import { provenanceOf } from "./guards/browser.js";
import { clientOf } from "./guards/rate.js";
import type { Role } from "./roles.js";
import type { Service } from "./service.js";

/** A request whose caller is known. */
export interface Call {
  readonly service: Service;
  readonly exchange: Exchange;
  readonly caller: Caller;
  readonly role: Role;
  /** Aborted when the client has gone. */
  readonly signal: AbortSignal;
  /** Whose allowance of `limits.perMinute` is spent. */
  readonly payer: string;
  /** Of the results so far: the operations of a batch share `limits.responseBytes`. */
  responseBytes: number;
  /** Of the documents parsed so far, which share an allowance in the same way. */
  tokens: number;
}

/** Counts as one operation toward `limits.perMinute`. */
export async function admit(
  service: Service,
  head: RequestHead,
  exchange: Exchange,
  signal: AbortSignal,
): Promise<Call> {
  const client = service.rate ? clientOf(head, service.settings.proxies) : "";
  const caller = await identify(service, head, client);
  const role = service.roles.get(caller.role);
  const call = role && {
    service,
    exchange,
    caller,
    role,
    signal,
    payer: caller.identity ?? client,
    responseBytes: 0,
    tokens: 0,
  };
  if (!call) throw refusal("FORBIDDEN", `There is no role "${caller.role}".`);
  exchange.role = role.name;
  // Each operation of a batch listens to it.
  setMaxListeners(0, signal);
  charge(call, 1);
  return call;
}

async function identify(service: Service, head: RequestHead, client: string) {
  const { credentials, rate } = service;
  const authorization = head.header("authorization");
  // Wrong guesses have an allowance of their own. Once it is spent, a right one must not stand out.
  if (authorization) rate?.check(`guesses ${client}`, 1);
  try {
    return await credentials.identify(authorization, roleWithoutCredentials(service, head));
  } catch (error) {
    rate?.take(`guesses ${client}`, 1);
    throw error;
  }
}

export function roleWithoutCredentials({ development, settings }: Service, head: RequestHead): string {
  // `"*"` lets in every page on the web, and none of them may be admin by default.
  return development && provenanceOf(head, settings.cors.origins) !== "any" ? ADMIN : ANONYMOUS;
}

export function charge({ service, payer }: Call, operations: number): void {
  service.rate?.take(payer, operations);
}

/** 401 where credentials might help, and 403 where they have not. */
export function denial({ service, caller }: Call, message: string): Error {
  return caller.identity === undefined ? service.credentials.demand(message) : refusal("FORBIDDEN", message);
}

/** The database with the caller's globals, the limits of time and size, and cancellation when the client goes. */
export function databaseFor({ service, caller, signal }: Call): Database {
  const { timeoutMs, responseBytes: maxResultBytes } = service.settings.limits;
  return service.database.withGlobals(caller.globals).withOptions({ signal, timeoutMs, maxResultBytes });
}
