// The globals and settings that go to the server with each statement.
import { Options } from "gel";
import { exactCodecs } from "./codecs.js";

export const DEFAULT_SESSION = Options.defaults().withCodecs(exactCodecs);

/** The client overwrites these two settings from its own transaction options, so they must agree. */
export function withConfig(session: Options, config: Readonly<Record<string, unknown>>): Options {
  const configured = session.withConfig(config);
  const isolation = configured.config.get("default_transaction_isolation");
  const access = configured.config.get("default_transaction_access_mode");
  return configured.withTransactionOptions({ isolation, readonly: access && access === "ReadOnly" });
}
