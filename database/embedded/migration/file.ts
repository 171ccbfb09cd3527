// The text of a migration. A line at the margin opens an entry, and the indented lines below it are its body.
import { basename } from "node:path";
import { SchemaError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { Located, Source } from "../../../edgeql/source.js";
import { checkFormat } from "../../format.js";
import { digest } from "../schema.js";
import type { Step } from "./steps.js";

const FORMAT = 1;
const INDENT = "  ";
export const NO_PARENT = "none";

export interface MigrationContent {
  /** The name of the migration before it. */
  readonly parent: string;
  readonly steps: readonly Step[];
  /** The whole schema that it leads to. */
  readonly sources: readonly Source[];
}

/** The hash covers the parent's name, and so every migration before it. */
export function migrationName(position: number, text: string): string {
  return `${String(position).padStart(5, "0")}-${digest(text.replace(/\r\n?/g, "\n").trimEnd())}`;
}

export function printMigration({ parent, steps, sources }: MigrationContent, summary: readonly string[]): string {
  const schemas = sources.map(({ name = "default.gel", text }) => entry(`schema ${basename(name)}`, text));
  const parts = [
    `format ${FORMAT}\nparent ${parent}`,
    summary.map((line) => `# ${line}`).join("\n"),
    steps.map(printStep).join("\n"),
    ...schemas,
  ];
  return `${parts.filter((part) => part !== "").join("\n\n")}\n`;
}

function printStep(step: Step): string {
  switch (step.kind) {
    case "rename":
      return `rename ${step.path} to ${step.to}`;
    case "drop":
      return `drop ${step.path}`;
    case "fill":
    case "convert":
      return entry(`${step.kind} ${step.path}`, step.code.text);
    default:
      return entry(step.kind, step.code.text);
  }
}

function entry(heading: string, body: string): string {
  const lines = body.trimEnd().split(/\r\n?|\n/);
  return [heading, ...lines.map((line) => line && INDENT + line)].join("\n");
}

/** Another format may have another hash, so this comes before all other checks. */
export function checkFileFormat({ name, text }: Source): void {
  const version = /^format (\d+)\s*$/m.exec(text)?.[1];
  if (version !== undefined) checkFormat(name ?? "The migration", Number(version), FORMAT);
}

export function parseMigration(file: Source): MigrationContent {
  const [format, parent, ...entries] = entriesOf(file);
  const parentName = /^parent (\S+)$/.exec(parent?.heading ?? "")?.[1];
  if (format?.heading !== `format ${FORMAT}` || parentName === undefined) {
    throw errorAt(SchemaError, "a migration must begin with the lines 'format' and 'parent'", format ?? {});
  }
  const isSchema = ({ heading }: Entry) => heading.startsWith("schema ");
  const sources = entries.filter(isSchema).map(({ body }) => body);
  if (sources.length === 0) throw errorAt(SchemaError, "the migration has no 'schema' entry", parent);
  return { parent: parentName, steps: entries.filter((found) => !isSchema(found)).map(parseStep), sources };
}

function parseStep(found: Entry): Step {
  const { heading, body: code } = found;
  const [, kind, path = ""] = /^(\w+)(?: (.+))?$/.exec(heading) ?? [];
  const [, from, to] = /^(.+) to (.+)$/.exec(path) ?? [];
  const hasBody = code.text.trim() !== "";
  if (kind === "rename" && from && to && !hasBody) return { kind, path: from, to };
  if (kind === "drop" && path && !hasBody) return { kind, path };
  if ((kind === "fill" || kind === "convert") && path && hasBody) return { kind, path, code };
  if ((kind === "before" || kind === "after") && !path) return { kind, code };
  const forms =
    "'rename A to B', 'drop A', or with EdgeQL indented below it 'fill A', 'convert A', 'before' or 'after'";
  throw errorAt(SchemaError, "this is not a step of a migration", found, `write ${forms}`);
}

interface Entry extends Located {
  readonly heading: string;
  readonly body: Source;
}

function entriesOf(file: Source): Entry[] {
  const entries: { heading: string; start: number; lines: string[] }[] = [];
  let start = 0;
  for (const [index, line] of file.text.split("\n").entries()) {
    // Empty lines stand in for those above a body, so that an error in it names the file's own line.
    if (/^[^\s#]/.test(line)) entries.push({ heading: line.trimEnd(), start, lines: Array(index + 1).fill("") });
    else entries.at(-1)?.lines.push(line.startsWith("#") ? "" : line.replace(/^ {1,2}/, ""));
    start += line.length + 1;
  }
  return entries.map(({ heading, start, lines }) => ({
    heading,
    span: { source: file, start, end: start + heading.length },
    body: { name: file.name, text: lines.join("\n") },
  }));
}
