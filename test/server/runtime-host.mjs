// Serves the built gateway with Deno's or Bun's own server, calls it over HTTP, and prints what came back.
import { SignJWT } from "jose";
import { createGateway, openDatabase } from "../../dist/src/index.js";

const { Deno, Bun } = globalThis;
const runtime = Deno ? "Deno" : "Bun";
const secret = "a secret for tests, of over 32 bytes";
const database = await openDatabase(JSON.parse(process.argv[2]));
const gateway = await createGateway({ database, config: { auth: { jwt: { secret } }, limits: { perMinute: 100 } } });
const address = { hostname: "127.0.0.1", port: 0 };
const server = Deno ? Deno.serve({ ...address, onListen() {} }, gateway) : Bun.serve({ ...address, fetch: gateway });

const send = (token) =>
  fetch(`http://127.0.0.1:${server.addr?.port ?? server.port}/graphql`, {
    method: "POST",
    headers: { "content-type": "application/json", authorization: `Bearer ${token}` },
    body: JSON.stringify({ query: `mutation { insert_Author(data: [{name: "${runtime}"}]) { name } }` }),
  });

const token = await new SignJWT({ role: "admin" })
  .setProtectedHeader({ alg: "HS256" })
  .sign(new TextEncoder().encode(secret));
const { data: written } = await (await send(token)).json();
console.log(JSON.stringify({ runtime, written, refused: (await send("forged")).status }));

await (Deno ? server.shutdown() : server.stop(true));
await gateway.close();
await database.close();
