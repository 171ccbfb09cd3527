// The data folder: its parts, and the record of its format.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { z } from "zod";
import { SetupError } from "../../../setup-error.js";
import { bundledMajorVersion } from "./binaries.js";

const FORMAT = 1;
/** What a new volume, a file manager or an interrupted start leaves in a folder. */
const HARMLESS = /^(\.|lost\+found$|format\.json\.\d+$)/;
const FormatRecord = z.object({ format: z.number(), postgres: z.number().optional() });

export interface DataFolder {
  readonly path: string;
  /** Postgres's own data directory. */
  readonly cluster: string;
  readonly leases: string;
  readonly log: string;
}

export function dataFolder(given: string): DataFolder {
  const path = resolve(given);
  return { path, cluster: join(path, "postgres"), leases: join(path, "leases"), log: join(path, "postgres.log") };
}

/**
 * A process that works on this folder has both words in its command line, and either one tells it. A copy of the
 * folder has its files of process ids, but neither its inode, which survives a move, nor its path, which survives a remount.
 */
export function marksOf({ path }: DataFolder, role: "postgres" | "lease"): string[] {
  const { dev, ino } = statSync(path, { bigint: true });
  const hash = (text: string) => createHash("sha256").update(`${role} ${text}`).digest("hex").slice(0, 12);
  return [`${dev} ${ino}`, realpathSync(path)].map((text) => `gelway-${hash(text)}`);
}

/** Creates the folder, or checks without writing that this version can use it. */
export function prepareFolder(folder: DataFolder): void {
  const file = join(folder.path, "format.json");
  const postgres = bundledMajorVersion();
  mkdirSync(folder.path, { recursive: true });
  const entries = readdirSync(folder.path);
  if (entries.includes(basename(file))) {
    checkFormat(folder, file, postgres);
  } else if (!entries.every((entry) => HARMLESS.test(entry))) {
    throw new SetupError(
      `${folder.path} holds other files, and is not a data folder of gelway. Choose a new or empty one.`,
    );
  } else {
    if (entries.length === 0) writeFileSync(join(folder.path, ".gitignore"), "*\n");
    const draft = `${file}.${process.pid}`;
    writeFileSync(draft, `${JSON.stringify({ format: FORMAT, postgres })}\n`, { flush: true });
    renameSync(draft, file);
  }
  mkdirSync(folder.leases, { recursive: true });
}

function checkFormat(folder: DataFolder, file: string, postgres: number): void {
  const record = readRecord(file);
  if (record.format !== FORMAT) {
    throw new SetupError(
      `${folder.path} has format ${record.format}, and this version of gelway reads format ${FORMAT}. ` +
        "Upgrade gelway to open it.",
    );
  }
  const versionFile = join(folder.cluster, "PG_VERSION");
  const actual = existsSync(versionFile) ? Number.parseInt(readFileSync(versionFile, "utf8"), 10) : postgres;
  const other = [record.postgres, actual].find((version) => version !== postgres);
  if (other !== undefined) {
    throw new SetupError(
      `${folder.path} was written by Postgres ${other}, and this version of gelway bundles Postgres ${postgres}. ` +
        "Run `gelway dump` with the version that wrote it, then `gelway restore` into a new folder.",
    );
  }
}

function readRecord(file: string): z.infer<typeof FormatRecord> {
  const text = readFileSync(file, "utf8");
  try {
    return FormatRecord.parse(JSON.parse(text));
  } catch (cause) {
    throw new SetupError(`${file} is damaged. Restore it from a backup, or choose another data folder.`, { cause });
  }
}
