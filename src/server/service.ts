// All that follows from one schema, one configuration and one set of operations. A change to any of them makes a
// new service, and a request keeps the one that it began with.
import type { Database } from "../../database/database.js";
import type { Catalog } from "../../edgeql/catalog.js";
import { type Credentials, createCredentials } from "../auth/credentials.js";
import type { Settings } from "../config/config.js";
import { buildRoutes, type Route } from "../rest/routes.js";
import { readOperations } from "../stored/operations.js";
import { OperationStore } from "../stored/store.js";
import { wholeFieldOperations } from "../stored/whole-fields.js";
import { builtInRoute } from "./addresses.js";
import { RateLimiter } from "./guards/rate.js";
import { buildRoles, checkOperations, type Roles } from "./roles.js";

export interface Foundation {
  readonly database: Database;
  /** The folder of stored operations. */
  readonly operations: string | undefined;
  /** A caller without credentials is admin, and the Host header is checked. */
  readonly development: boolean;
  /** A name, beyond `localhost`, that passes that check. */
  readonly hostName?: string;
}

export interface Service extends Foundation, Roles {
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly credentials: Credentials;
  readonly rate: RateLimiter | undefined;
  readonly store: OperationStore;
  readonly routes: readonly Route[];
  /** Aborted when another service takes over or the gateway closes. Streams end on it; other requests finish. */
  readonly retired: AbortSignal;
}

export async function loadService(
  foundation: Foundation,
  settings: Settings,
  retired: AbortSignal,
  warn: (message: string) => void,
): Promise<Service> {
  const catalog = await foundation.database.catalog();
  const roles = await buildRoles(foundation.database, settings, foundation.operations, warn);
  const operations = await readOperations(foundation.operations);
  checkOperations(operations, roles.admin, settings.limits);
  const unclaimed = roles.queryFields.filter((field) => !operations.some(({ name }) => name === field));
  const store = new OperationStore([...operations, ...wholeFieldOperations(unclaimed, roles.admin.schema)]);
  const { perMinute } = settings.limits;
  return {
    ...foundation,
    ...roles,
    settings,
    catalog,
    credentials: await createCredentials(settings.auth, catalog, warn),
    rate: perMinute === undefined ? undefined : new RateLimiter(perMinute),
    store,
    routes: buildRoutes(settings.routes, store.byName, (path) => builtInRoute(path) !== undefined),
    retired,
  };
}
