// The file of a dump: a header, each type's heading and objects, and a checksum, each as one line of JSON.
import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { z } from "zod";
import { checkFormat, parseJson } from "../format.js";
import { fileError, SetupError } from "../setup-error.js";

const FORMAT = "gelway-dump";
const VERSION = 1;

const signature = z.object({ format: z.literal(FORMAT), version: z.number() });
/** Other keys are ignored, so that a later version can add what a restore may do without. */
const header = z.object({
  objects: z.int(),
  types: z.record(z.string(), z.object({ extending: z.array(z.string()), pointers: z.record(z.string(), z.string()) })),
  sequences: z.record(z.string(), z.string().regex(/^-?\d+$/)),
  migration: z.string().optional(),
});
export const heading = z.object({ type: z.string(), objects: z.int() });

type Header = z.infer<typeof header>;

export interface VerifiedDump {
  readonly path: string;
  readonly header: Header;
}

export function headerLine(content: Header): string {
  return JSON.stringify({ format: FORMAT, version: VERSION, ...content });
}

const checksumLine = (sha256: string) => JSON.stringify({ sha256 });

/** Adds the checksum. What was at `path` stays until the new file is whole and on disk. */
export async function writeDump(path: string, groups: AsyncIterable<readonly string[]>): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) throw new SetupError(`Cannot write ${path}: it is not a regular file.`);
  const draft = `${target}.${randomUUID().slice(0, 8)}.partial`;
  try {
    const file = await open(draft, "wx", 0o600);
    try {
      const hash = createHash("sha256");
      for await (const lines of groups) {
        const chunk = lines.map((line) => `${line}\n`).join("");
        hash.update(chunk);
        await file.appendFile(chunk);
      }
      await file.appendFile(`${checksumLine(hash.digest("hex"))}\n`);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, target);
    await syncFolder(dirname(target));
  } catch (error) {
    await rm(draft, { force: true });
    throw fileError("write", path, error);
  }
}

/** Makes a rename outlast a power cut. Not every system can. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** Not `readline`, which also splits at separators that JSON leaves in strings. */
async function* linesOf(path: string): AsyncGenerator<string> {
  let rest = "";
  try {
    // It is read twice, which a pipe cannot be.
    if (!(await stat(path)).isFile()) throw new SetupError(`Cannot read ${path}: it is not a regular file.`);
    for await (const chunk of createReadStream(path, "utf8")) {
      const [first, ...others] = String(chunk).split("\n");
      rest += first;
      for (const next of others) {
        yield rest.endsWith("\r") ? rest.slice(0, -1) : rest;
        rest = next;
      }
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
  if (rest) yield rest;
}

/** Gives the lines before the checksum, and fails at the end if that is missing or wrong. */
export async function* readDump(path: string): AsyncGenerator<string> {
  const hash = createHash("sha256");
  let held: string | undefined;
  for await (const read of linesOf(path)) {
    // An editor may add a byte order mark, or an empty line at the end.
    const line = held === undefined ? read.replace(/^\uFEFF/, "") : read;
    if (line === "") continue;
    if (held === undefined) checkSignature(path, line);
    else {
      hash.update(`${held}\n`);
      yield held;
    }
    held = line;
  }
  if (held === undefined) throw new SetupError(`${path} is empty.`);
  if (!/^\{"sha256":"\w+"\}$/.test(held)) throw new SetupError(`${path} is cut short: it ends before its checksum.`);
  if (held !== checksumLine(hash.digest("hex"))) throw new SetupError(`${path} is damaged: its checksum is wrong.`);
}

function checkSignature(path: string, line: string): void {
  const version = signature.safeParse(parseJson(line)).data?.version;
  if (version === undefined && !line.startsWith(`{"format":"${FORMAT}"`)) {
    throw new SetupError(`${path} is not a file that gelway dump wrote.`);
  }
  if (version !== undefined) checkFormat(path, version, VERSION);
}

/** Reads the whole file, so that a broken one is refused before any work is done. */
export async function verifyDump(path: string): Promise<VerifiedDump> {
  let first: string | undefined;
  for await (const line of readDump(path)) first ??= line;
  const content = header.safeParse(parseJson(first ?? "")).data;
  if (!content) throw new SetupError(`${path} is damaged: its first line is not a dump's header.`);
  return { path, header: content };
}
