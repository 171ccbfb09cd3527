// Finds the server and connects to it. The client's own messages can quote the DSN or the start of a password, so
// its errors are replaced here, and never kept as a cause.
import {
  AuthenticationError,
  AvailabilityError,
  ClientConnectionFailedError,
  ClientConnectionTimeoutError,
  ClientError,
  type ConnectOptions,
  createClient,
  GelError,
  InterfaceError,
  type NormalizedConnectConfig,
  ResolvedConnectConfig,
} from "gel";
import { SetupError } from "../setup-error.js";

const CONNECT_TIMEOUT_MS = 5000;
const TLS_SECURITY = ["insecure", "no_host_verification", "strict"] as const;
const CERTIFICATE_HINT =
  "Name the server's certificate with GEL_TLS_CA_FILE or the DSN's tls_ca_file, " +
  "or set GEL_CLIENT_TLS_SECURITY=insecure to go without the check";

/** `dsn` may also be an instance's name. Without it, the client looks at `GEL_*` variables and the linked project. */
export async function discover(dsn: string | undefined): Promise<ResolvedConnectConfig> {
  try {
    return await (dsn === undefined ? resolve({}) : resolveNamed(dsn));
  } catch (error) {
    const sources = [dsn, ...["DSN", "INSTANCE"].flatMap((name) => [`GEL_${name}`, `EDGEDB_${name}`]).map(variable)];
    throw new SetupError(`cannot find the Gel server: ${without(sources.filter(mayHoldSecret), messageOf(error))}`);
  }
}

async function resolve(options: ConnectOptions): Promise<ResolvedConnectConfig> {
  const server = await createClient(options).resolveConnectionParams();
  if (server instanceof ResolvedConnectConfig) return server;
  throw new InterfaceError("the gel package gave no connection settings");
}

/** Given a DSN or a name, the client ignores its variables. Here they fill in what that leaves open. */
async function resolveNamed(dsn: string): Promise<ResolvedConnectConfig> {
  // A secret key is sent as it is, so it goes only to an instance on Gel Cloud.
  const isOnCloud = !mayHoldSecret(dsn) && dsn.includes("/");
  const named = { dsn, secretKey: isOnCloud ? variable("GEL_SECRET_KEY") : undefined };
  const given = await resolve(named);
  const security = given._tlsSecuritySource === "default" ? variable("GEL_CLIENT_TLS_SECURITY") : undefined;
  return resolve({
    ...named,
    tlsSecurity: TLS_SECURITY.find((mode) => mode === security),
    ...(given._tlsCAData === null && { tlsCA: variable("GEL_TLS_CA"), tlsCAFile: variable("GEL_TLS_CA_FILE") }),
    ...(given._password === null && { password: variable("GEL_PASSWORD") }),
  });
}

export async function connect<Opened>(
  server: ResolvedConnectConfig,
  open: (config: NormalizedConnectConfig) => Promise<Opened>,
): Promise<Opened> {
  try {
    return await open({
      connectionParams: server,
      connectTimeout: CONNECT_TIMEOUT_MS,
      logging: false,
      fromProject: false,
      fromEnv: false,
      inProject: async () => false,
    });
  } catch (error) {
    const [firstLine = ""] = messageOf(error).split("\n");
    const reason = without([server.secretKey], firstLine.replace(/^network error: (Error: )?/, ""));
    const hint = /certificate/i.test(reason) ? `. ${CERTIFICATE_HINT}` : "";
    const message = `cannot connect to Gel at ${server.address.join(":")}, branch '${server.database}': ${reason}${hint}`;
    if (error instanceof AuthenticationError) throw new AuthenticationError(message);
    if (error instanceof ClientConnectionTimeoutError) throw new ClientConnectionTimeoutError(message);
    const refused = error instanceof GelError && !(error instanceof ClientError || error instanceof AvailabilityError);
    throw refused ? error : new ClientConnectionFailedError(message);
  }
}

const variable = (name: string) => process.env[name] || undefined;
const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
/** All but an instance's name. */
const mayHoldSecret = (source: string | undefined) => source !== undefined && !/^[\w-]+(\/[\w-]+)?$/.test(source);

function without(secrets: readonly (string | undefined)[], message: string): string {
  const hidden = secrets.reduce<string>((text, secret) => (secret ? text.replaceAll(secret, "…") : text), message);
  // The client also quotes a DSN after rewriting it.
  return hidden.replace(/\b(gel|edgedb):\/\/.*/s, "…");
}
