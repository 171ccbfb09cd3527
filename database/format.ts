// What the stored formats share: a data folder, a database, a dump and a migration file each carry a version.
import { SetupError } from "./setup-error.js";

/** It comes before every other check, since nothing else about a newer format is known. */
export function checkFormat(subject: string, found: number, newest: number): void {
  if (found <= newest) return;
  throw new SetupError(
    `${subject} has format ${found}, and this version of gelway reads up to format ${newest}. Upgrade gelway.`,
  );
}

/** Nothing, if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
