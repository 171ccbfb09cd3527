// The `.edgeql` files of a project, each with what the database says of it.
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, join, sep } from "node:path";
import { GelError } from "gel";
import type { Database } from "../../database/database.js";
import { isUnavailable } from "../../database/errors.js";
import { SetupError } from "../../database/setup-error.js";
import { readSourceFile } from "../../database/source-files.js";
import type { QueryDescription } from "../../edgeql/catalog.js";
import { faultOf, placeOf, renderFault } from "../../edgeql/errors.js";
import { parseScript } from "../../edgeql/parser/index.js";
import type { Source, Span } from "../../edgeql/source.js";
import type { Statement } from "../../edgeql/tree.js";

export interface QueryFile extends QueryDescription {
  /** The file's name, without its folder and extension. */
  readonly name: string;
  /** From the folder of operations, with `/` on every system. */
  readonly path: string;
  readonly text: string;
  /** The comment that opens the file. */
  readonly comment: string | undefined;
  readonly script: readonly Statement[];
  /** Of the first statement. */
  readonly span: Span;
}

/** In the order of their paths. A file that holds no statement yet is passed over. */
export async function readQueries(
  folder: string | undefined,
  database: Pick<Database, "describe">,
): Promise<QueryFile[]> {
  if (folder === undefined || !existsSync(folder)) return [];
  const paths = (await readdir(folder, { recursive: true })).map((path) => path.replaceAll(sep, "/"));
  const queries: QueryFile[] = [];
  for (const path of paths.filter((each) => each.endsWith(".edgeql") && !/(^|\/)[.#]/.test(each)).sort()) {
    const source = await readSourceFile(join(folder, path));
    const script = parseScript(source);
    const span = script[0]?.span;
    if (!span) continue;
    const description = await database.describe(source.text).catch((error) => {
      throw inFile(error, span);
    });
    queries.push({
      ...description,
      name: basename(path, ".edgeql"),
      path,
      text: source.text,
      comment: commentOf(source),
      script,
      span,
    });
  }
  return queries;
}

function commentOf({ text }: Source): string | undefined {
  const lines = text.trimStart().split("\n");
  const firstCode = lines.findIndex((line) => !line.startsWith("#"));
  const opening = lines.slice(0, Math.max(0, firstCode)).map((line) => line.replace(/^#+ ?/, ""));
  return opening.join("\n").trim() || undefined;
}

/** The database knew the text, but not its file. */
function inFile(error: unknown, statement: Span): unknown {
  if (!(error instanceof GelError) || isUnavailable(error)) return error;
  const { reason = error.message, span, hint } = faultOf(error) ?? {};
  const { source } = statement;
  const place = span?.source.text === source.text ? { ...span, source } : statement;
  return new SetupError(renderFault({ reason, span: place, hint }), { cause: error });
}

/** The files by the name that each gets. `kind` is what has that name: a field or a function. */
export function byName(
  queries: readonly QueryFile[],
  kind: string,
  nameOf: (name: string) => string,
): Map<string, QueryFile> {
  const named = new Map<string, QueryFile>();
  for (const query of queries) {
    const name = nameOf(query.name);
    const rival = named.get(name);
    if (rival) throw nameTaken(query, `${kind} ${name}`, placeOf(rival.span));
    named.set(name, query);
  }
  return named;
}

export function nameTaken({ span }: QueryFile, what: string, holder: string): SetupError {
  return new SetupError(
    renderFault({ reason: `the ${what} comes from ${holder} already`, span, hint: "rename the file" }),
  );
}
