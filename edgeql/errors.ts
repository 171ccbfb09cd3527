// Errors of the `gel` package's classes that know where in a source they arose.
import { type GelError, UnsupportedFeatureError } from "gel";
import type { Located, Span } from "./source.js";

export type ErrorClass = new (message: string) => GelError;

/** The parts from which a located error's message was made. */
export interface Fault {
  readonly reason: string;
  readonly span?: Span;
  readonly hint?: string;
}

const faults = new WeakMap<Error, Fault>();

/** As with the `gel` client's own errors, the message goes on to show the place and the hint. */
export function errorAt(errorClass: ErrorClass, reason: string, at?: Located, hint?: string): GelError {
  const fault = { reason, span: at?.span, hint };
  const error = new errorClass(renderFault(fault));
  faults.set(error, fault);
  return error;
}

/** Refuses a construct by name. */
export function unsupported(construct: string, at?: Located, hint?: string): GelError {
  return errorAt(UnsupportedFeatureError, `the embedded database does not support ${construct}`, at, hint);
}

export function faultOf(error: unknown): Fault | undefined {
  return error instanceof Error ? faults.get(error) : undefined;
}

export interface Position {
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

export function positionOf({ source: { text }, start }: Span): Position {
  let line = 1;
  let lineStart = 0;
  for (let next = text.indexOf("\n"); next >= 0 && next < start; next = text.indexOf("\n", next + 1)) {
    line += 1;
    lineStart = next + 1;
  }
  return { line, column: start - lineStart + 1 };
}

/** `file:line:column` */
export function placeOf(span: Span): string {
  const { line, column } = positionOf(span);
  return `${span.source.name ?? "<query>"}:${line}:${column}`;
}

export function renderFault({ reason, span, hint }: Fault): string {
  return [reason, ...(span ? excerpt(span) : []), ...(hint ? [`Hint: ${hint}`] : [])].join("\n");
}

/** How much of a long line is shown on either side of the fault. */
const CONTEXT = 100;

function excerpt(span: Span): string[] {
  const { text } = span.source;
  const { line, column } = positionOf(span);
  const shown = Math.min(column - 1, CONTEXT);
  const before = (shown < column - 1 ? "…" : "") + text.slice(span.start - shown, span.start);
  const rest = text.slice(span.start, span.start + CONTEXT + 1).replace(/\r?\n.*/s, "");
  const after = rest.length > CONTEXT ? `${rest.slice(0, CONTEXT)}…` : rest;
  const marks = "^".repeat(Math.max(1, Math.min(span.end - span.start, after.length)));
  const margin = " ".repeat(String(line).length);
  return [
    `${margin}--> ${placeOf(span)}`,
    // Control characters would act on the terminal that shows them.
    `${line} | ${(before + after).replace(/[^\P{Cc}\t]/gu, "\uFFFD")}`,
    `${margin} | ${before.replace(/[^\t]/gu, " ")}${marks}`,
  ];
}

/** A hint that names the candidate nearest to a misspelt name, if one is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.min(3, Math.floor(name.length / 3) + 1) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best === undefined ? undefined : `did you mean '${best}'?`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const above = row;
    row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      const replaced = (above[j] ?? 0) + (from[i] === to[j] ? 0 : 1);
      row.push(Math.min(replaced, (above[j + 1] ?? 0) + 1, (row[j] ?? 0) + 1));
    }
  }
  return row[to.length] ?? 0;
}
