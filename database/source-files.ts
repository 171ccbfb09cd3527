// Reads EdgeQL and schema files, however an editor has saved them.
import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { EdgeQLSyntaxError, SchemaError } from "gel";
import { errorAt } from "../edgeql/errors.js";
import type { Source } from "../edgeql/source.js";
import { fileError } from "./setup-error.js";

export async function readSourceFile(path: string): Promise<Source> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  return decodeSource(bytes, path);
}

/** The text has no byte order mark, and its lines end in `\n`. */
export function decodeSource(bytes: Uint8Array, name: string): Source {
  const encoding = encodingOf(bytes);
  const decode = (fatal: boolean) => new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    return { name, text: decode(true) };
  } catch {
    const source = { name, text: decode(false) };
    const start = source.text.indexOf("\uFFFD");
    const at = { span: { source, start, end: start + 1 } };
    throw errorAt(EdgeQLSyntaxError, `the file is not valid ${encoding.toUpperCase()}`, at, "save it as UTF-8");
  }
}

/** Without a mark, UTF-16 shows by the zero byte in its first character, which in source is ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

/** The `*.gel` and `*.esdl` files of a folder, by name, or the one file that the path names. */
export async function readSchemaFiles(path: string): Promise<Source[]> {
  const hint = "name the schema's folder with --schema, or start a project with 'gelway init'";
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ENOENT" ? errorAt(SchemaError, `the schema folder ${path} does not exist`, {}, hint) : error;
  });
  if (!found.isDirectory()) return [await readSourceFile(path)];
  // Editors and macOS leave hidden companions beside a file, under its extension.
  const entries = await readdir(path, { withFileTypes: true });
  const names = entries.flatMap((entry) =>
    /^[^.].*\.(gel|esdl)$/s.test(entry.name) && !entry.isDirectory() ? entry.name : [],
  );
  if (names.length === 0) throw errorAt(SchemaError, `there is no .gel or .esdl file in ${path}`, {}, hint);
  return Promise.all(names.sort().map((name) => readSourceFile(join(path, name))));
}
