// The error for what a person must put right: a path, an option, or the state of a database.

/** A database cannot be opened or changed as asked. The message is whole: show it without a stack trace. */
export class SetupError extends Error {
  override readonly name = "SetupError";
}

/** Turns a refusal by the file system into a sentence. Any other error is given back as it is. */
export function fileError(action: string, path: string, error: unknown): unknown {
  if (!(error instanceof Error && "syscall" in error)) return error;
  return new SetupError(`Cannot ${action} ${path}: ${error.message.replace(/^\w+: |, \w+( '.*)?$/g, "")}.`);
}
