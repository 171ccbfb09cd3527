// Logs go to standard error. They never hold credentials, documents or variables.

type LogMethod = (fields: Readonly<Record<string, unknown>>, message: string) => void;

/** The part of pino's logger that the gateway uses. */
export interface Logger {
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
}

export const LOG_LEVELS = ["info", "warn", "error", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** One JSON object a line. */
export async function jsonLogger(level: LogLevel): Promise<Logger> {
  const { default: pino } = await import("pino");
  // Lines are written in batches in the background, and dropped sooner than kept without bound for a stalled reader.
  const batches = { sync: false, minLength: 8192, periodicFlush: 100, maxLength: 8e6 };
  const logger = pino({ level }, pino.destination({ dest: 2, ...batches }));
  return { info: logger.info.bind(logger), warn: logger.warn.bind(logger), error: logger.error.bind(logger) };
}

/** Lines for a person at a terminal. */
export function plainLogger(level: LogLevel): Logger {
  const method =
    (own: LogLevel, prefix: string): LogMethod =>
    ({ cause, ...fields }, message) => {
      if (LOG_LEVELS.indexOf(own) < LOG_LEVELS.indexOf(level)) return;
      const pairs = Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
      process.stderr.write(`${[prefix + message, ...pairs].join(" ")}${cause ? `\n${cause}` : ""}\n`);
    };
  return { info: method("info", ""), warn: method("warn", "Warning: "), error: method("error", "Error: ") };
}

/** Stacks alone: a driver's error object can carry the values of a statement's parameters. */
export function causeOf(error: unknown): string {
  const chain = new Set<unknown>();
  for (
    let link = error;
    link !== undefined && !chain.has(link);
    link = link instanceof Error ? link.cause : undefined
  ) {
    chain.add(link);
  }
  const describe = (link: unknown) =>
    link instanceof Error
      ? [`${link.name}: ${link.message}`, ...(link.stack?.match(/^ +at .*/gm) ?? [])].join("\n")
      : String(link);
  return [...chain].map(describe).join("\nCaused by ");
}
