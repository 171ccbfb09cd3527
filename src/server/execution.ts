// Runs a valid operation for an admitted caller, within the limits of time and size.
import { type DocumentNode, getOperationAST, OperationTypeNode } from "graphql";
import type { Answer, ApiRequest } from "../../resolvers/api.js";
import type { Call } from "./admission.js";
import { variableOveruse } from "./guards/document.js";
import { responseTooLarge } from "./results.js";
import { databaseFor, type Session } from "./session.js";

export interface OperationRequest extends Pick<ApiRequest, "operationName" | "variables" | "context"> {
  readonly document: DocumentNode;
  readonly session?: Session;
}

export async function answerOperation(call: Call, request: OperationRequest): Promise<Answer> {
  const { document, operationName, variables, context, session } = request;
  const { role, exchange, service } = call;
  const { timeoutMs, responseBytes } = service.settings.limits;
  const definition = getOperationAST(document, operationName);
  const writes = definition?.operation === OperationTypeNode.MUTATION;
  exchange.operation ??= definition?.name?.value;

  const overuse = variableOveruse(document, variables, service.settings.limits);
  if (overuse) return { errors: [overuse] };

  const run = (signal: AbortSignal) =>
    role.api.execute({ document, operationName, variables, context, db: databaseFor(call, session, signal) });
  // The database limits each statement, and a mutation can be many.
  const { data, errors } = await (writes ? withDeadline(call.signal, timeoutMs, run) : run(call.signal));

  if (data === undefined) return { errors };
  call.responseBytes += Buffer.byteLength(data);
  if (call.responseBytes > responseBytes) return { errors: [responseTooLarge(responseBytes, writes && !errors)] };
  return { data, errors };
}

async function withDeadline<Value>(outer: AbortSignal, ms: number, run: (signal: AbortSignal) => Promise<Value>) {
  const deadline = new AbortController();
  const abandon = () => deadline.abort(outer.reason);
  const timer = setTimeout(() => deadline.abort(new DOMException("The time limit has passed", "TimeoutError")), ms);
  if (outer.aborted) abandon();
  outer.addEventListener("abort", abandon);
  try {
    return await run(deadline.signal);
  } finally {
    clearTimeout(timer);
    outer.removeEventListener("abort", abandon);
  }
}
