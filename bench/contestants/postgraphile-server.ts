// PostGraphile 5 on the same tables: production mode, prepared statements, plain lists, and SQL functions that inline.
import { createServer } from "node:http";
import { PgSimplifyInflectionPreset } from "@graphile/simplify-inflection";
import { postgraphile } from "postgraphile";
import { makePgService } from "postgraphile/adaptors/pg";
import { grafserv } from "postgraphile/grafserv/node";
import { PostGraphileAmberPreset } from "postgraphile/presets/amber";

const server = createServer();
const instance = postgraphile({
  extends: [PostGraphileAmberPreset, PgSimplifyInflectionPreset],
  pgServices: [makePgService({ connectionString: process.env.DATABASE_URL, poolConfig: { max: 10 }, pubsub: false })],
  // The other dialects have no global ids, and can sort by any column.
  disablePlugins: ["NodePlugin", "PgIndexBehaviorsPlugin"],
  schema: { defaultBehavior: "-connection +list", pgOmitListSuffix: true },
  grafserv: { graphiql: false, websockets: false },
});
await instance.getSchema();
await instance.createServ(grafserv).addTo(server);
server.listen(Number(process.env.PORT), "127.0.0.1");
