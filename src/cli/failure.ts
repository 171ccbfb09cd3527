// Tells the user of a failure. Only a fault of the program itself gets a stack trace.
import { GelError } from "gel";
import { SetupError } from "../../database/setup-error.js";
import { causeOf } from "../server/log.js";
import { UsageError } from "./flags.js";
import { say } from "./say.js";

export function reportFailure(error: unknown): void {
  say(describe(error).trimEnd());
}

function describe(error: unknown): string {
  if (error instanceof GelError) return `${error.name}: ${error.message}`;
  const isOfTheSystem = error instanceof Error && "syscall" in error;
  if (error instanceof SetupError || error instanceof UsageError || isOfTheSystem) return `Error: ${error.message}`;
  return causeOf(error);
}
