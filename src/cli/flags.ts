// The flags that commands share, each with its environment variable.
import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { LOG_LEVELS, type LogLevel } from "../server/log.js";

/** The program was called wrongly, which is exit status 2. */
export class UsageError extends Error {}

export interface Flags {
  readonly schema: string;
  readonly operations: string;
  readonly config?: string;
  readonly seed?: string;
  /** At most one of these three is set. */
  readonly data?: string;
  readonly postgres?: string;
  readonly gel?: string | true;
  readonly host?: string;
  readonly port?: number;
  readonly logLevel?: LogLevel;
}

function flag(usage: string, description: string): Option {
  const option = new Option(usage, description);
  return option.env(`GELWAY_${option.name().replaceAll("-", "_").toUpperCase()}`);
}

export function addProjectFlags(command: Command): Command {
  return command
    .addOption(flag("--schema <dir>", "the folder of *.gel and *.esdl files").default("dbschema"))
    .addOption(flag("--operations <dir>", "the folder of stored operations").default("operations"))
    .addOption(flag("--config <file>", "the configuration (default: gelway.config.ts, .js or .mjs)"));
}

export function addDatabaseFlags(command: Command): Command {
  return addProjectFlags(command)
    .addOption(flag("--seed <file>", "EdgeQL that runs once, into a new database"))
    .addOption(flag("--data <dir>", 'the folder of the embedded database (default: ".gelway")'))
    .addOption(flag("--postgres <url>", "keep the data on this Postgres server"))
    .addOption(flag("--gel [dsn]", "use a Gel server; without a DSN, the one that Gel's client finds"));
}

export function addServerFlags(command: Command): Command {
  return addDatabaseFlags(command)
    .addOption(flag("--host <host>", "the address to listen on"))
    .addOption(flag("--port <port>", "the port to listen on (default: $PORT, or 4000)").argParser(parsePort))
    .addOption(flag("--log-level <level>", "the least that is logged").choices(LOG_LEVELS));
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

const PORT_RULE = "A port is a number from 0 to 65535.";

function isPort(text: string): boolean {
  return /^\d+$/.test(text) && Number(text) <= 65535;
}

function parsePort(text: string): number {
  if (!isPort(text)) throw new InvalidArgumentError(PORT_RULE);
  return Number(text);
}

export function portOf({ port }: Flags): number {
  if (port !== undefined) return port;
  const text = process.env.PORT || "4000";
  if (!isPort(text)) throw new UsageError(`PORT is "${text}". ${PORT_RULE}`);
  return Number(text);
}

const PLACES = ["data", "postgres", "gel"] as const;

/** A place for the data that is named on the command line overrides any in the environment. */
export function projectFlags(command: Command): Flags {
  const { data, postgres, gel, ...rest } = command.opts<Flags>();
  // A project need not have operations, but a folder that is named must not be passed over for a typing mistake.
  if (command.getOptionValueSource("operations") !== "default" && !existsSync(rest.operations)) {
    throw new UsageError(`--operations names ${rest.operations}, which does not exist.`);
  }
  const from = (source: string) => PLACES.filter((place) => command.getOptionValueSource(place) === source);
  const [place, rival] = from("cli").length > 0 ? from("cli") : from("env");
  if (rival) throw new UsageError(`--${place} and --${rival} both say where the data is. Give one of them.`);
  if (place === "gel") return { ...rest, gel: gel === "true" || gel === "1" ? true : gel };
  return place === "postgres" ? { ...rest, postgres } : { ...rest, data };
}
