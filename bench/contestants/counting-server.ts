// The gateway, with a count of the EdgeQL statements that it has run at /statements.
import { createServer } from "node:http";
import { EmbeddedDatabase } from "../../dist/database/embedded/database.js";
import { createGateway, openDatabase } from "../../dist/src/index.js";
import { SCHEMA } from "../harness/databases.ts";

let statements = 0;
const { queryJSON } = EmbeddedDatabase.prototype;
EmbeddedDatabase.prototype.queryJSON = function (...args) {
  statements++;
  return queryJSON.apply(this, args);
};

const database = await openDatabase({ schema: SCHEMA, postgres: process.env.DATABASE_URL });
const gateway = await createGateway({ database, development: true });
createServer((request, response) =>
  request.url === "/statements" ? response.end(String(statements)) : gateway(request, response),
).listen(Number(process.env.PORT), "127.0.0.1");
