/** A piece of EdgeQL text. `name` is its file, if it has one. */
export interface Source {
  readonly name?: string;
  readonly text: string;
}

/** A stretch of a source, in UTF-16 offsets. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Trees that a program builds have no span. */
export interface Located {
  readonly span?: Span;
}
