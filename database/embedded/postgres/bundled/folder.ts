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
import { checkFormat, parseJson } from "../../../format.js";
import { SetupError } from "../../../setup-error.js";
import { BUNDLED_POSTGRES } from "./binaries.js";

const FORMAT = 1;
/** What a new volume, a file manager or an interrupted start leaves in a folder. */
const HARMLESS = /^(\.|lost\+found$|format\.json\.\d+$)/;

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
 * Two words that identify, in its command line, a process that works on this folder. One is made from the
 * inode, which survives a move, and one from the path, which survives a remount. A copy of the folder shares neither.
 */
export function marksOf({ path }: DataFolder, role: "postgres" | "lease"): string[] {
  const { dev, ino } = statSync(path, { bigint: true });
  const hash = (text: string) => createHash("sha256").update(`${role} ${text}`).digest("hex").slice(0, 12);
  return [`${dev} ${ino}`, realpathSync(path)].map((text) => `gelway-${hash(text)}`);
}

/** Creates the folder, or checks without writing that this version can use it. */
export function prepareFolder(folder: DataFolder): void {
  const file = join(folder.path, "format.json");
  mkdirSync(folder.path, { recursive: true });
  const entries = readdirSync(folder.path);
  if (entries.includes(basename(file))) {
    checkVersions(folder, file);
  } else if (!entries.every((entry) => HARMLESS.test(entry))) {
    throw new SetupError(
      `${folder.path} holds other files, and is not a data folder of gelway. Choose a new or empty one.`,
    );
  } else {
    if (entries.length === 0) writeFileSync(join(folder.path, ".gitignore"), "*\n");
    const draft = `${file}.${process.pid}`;
    writeFileSync(draft, `${JSON.stringify({ format: FORMAT, postgres: BUNDLED_POSTGRES })}\n`, { flush: true });
    renameSync(draft, file);
  }
  mkdirSync(folder.leases, { recursive: true });
}

function checkVersions(folder: DataFolder, file: string): void {
  const { format, postgres } = readRecord(file);
  checkFormat(folder.path, format, FORMAT);
  const versionFile = join(folder.cluster, "PG_VERSION");
  const writer = existsSync(versionFile) ? Number.parseInt(readFileSync(versionFile, "utf8"), 10) : postgres;
  if (writer === BUNDLED_POSTGRES) return;
  throw new SetupError(
    `${folder.path} was written by Postgres ${writer}, and this version of gelway bundles Postgres ${BUNDLED_POSTGRES}. ` +
      "Open it with the version of gelway that wrote it, or a later one.",
  );
}

/** Only `format` is sure to be in the record of a later version. */
function readRecord(file: string): { format: number; postgres: unknown } {
  const record = parseJson(readFileSync(file, "utf8"));
  if (record instanceof Object && "format" in record && typeof record.format === "number") {
    return { format: record.format, postgres: "postgres" in record ? record.postgres : BUNDLED_POSTGRES };
  }
  throw new SetupError(`${file} is damaged. Restore it from a backup, or choose another data folder.`);
}
