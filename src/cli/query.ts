// `gelway query`
import { buffer } from "node:stream/consumers";
import { SetupError } from "../../database/setup-error.js";
import { decodeSource } from "../../database/source-files.js";
import { type Flags, UsageError } from "./flags.js";
import { openProjectDatabase, withDefaultSeed } from "./project.js";

export async function runQuery(argument: string | undefined, flags: Flags): Promise<void> {
  const text = argument ?? (process.stdin.isTTY ? "" : decodeSource(await buffer(process.stdin), "<query>").text);
  if (text.trim() === "") throw new UsageError("Give the EdgeQL as an argument, or on standard input.");
  const database = await openProjectDatabase(withDefaultSeed(flags), { schemaChanges: "ignore" });
  const interrupt = new AbortController();
  process.once("SIGINT", () => interrupt.abort(new SetupError("The query was cancelled.")));
  try {
    const json = await database.withOptions({ signal: interrupt.signal }).queryJSON(text);
    process.stdout.write(`${process.stdout.isTTY ? indent(json) : json}\n`);
  } finally {
    await database.close();
  }
}

/** Works on the text, since parsing it would round large numbers. */
function indent(json: string): string {
  let depth = 0;
  const newLine = () => `\n${"  ".repeat(depth)}`;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\[]|\{}|[[\]{},:]|\s+/g, (token) => {
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (token === "[" || token === "{" || token === ",") return token + newLine();
    if (token === "]" || token === "}") return newLine() + token;
    return token === ":" ? ": " : token.trim();
  });
}
