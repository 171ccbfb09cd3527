// Lets a caller in: credentials, role and rate. Every route and transport that reaches data starts here.
import { setMaxListeners } from "node:events";
import { ADMIN, ANONYMOUS, type Caller } from "../auth/caller.js";
import type { Incoming, RequestHead } from "../http/message.js";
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
export async function admit(service: Service, incoming: Incoming, exchange: Exchange): Promise<Call> {
  const { credentials, rate, settings } = service;
  const client = rate ? clientOf(incoming, settings.proxies) : "";
  const authorization = incoming.header("authorization");
  let caller: Caller;
  // Wrong guesses have an allowance of their own. Once it is spent, a right one must not stand out.
  if (authorization) rate?.check(`guesses ${client}`, 1);
  try {
    caller = await credentials.identify(authorization, roleWithoutCredentials(service, incoming));
  } catch (error) {
    rate?.take(`guesses ${client}`, 1);
    throw error;
  }
  const role = service.roles.get(caller.role);
  if (!role) throw refusal("FORBIDDEN", `There is no role "${caller.role}".`);
  exchange.role = role.name;
  const { signal } = incoming;
  // Each operation of a batch listens to it.
  setMaxListeners(0, signal);
  const payer = caller.identity ?? client;
  const call = { service, exchange, caller, role, signal, payer, responseBytes: 0, tokens: 0 };
  charge(call, 1);
  return call;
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
