import { setTimeout as sleep } from "node:timers/promises";
import { parse, subscribe } from "graphql";
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createDatabase, onGel } from "../support/database.js";
import { bearer, SECRET, serveDatabase } from "../support/gateway.js";
import { noting } from "../support/statements.js";
import { eventsOf, postForEvents, rawSocket, socketClient, transports } from "./clients.js";

const database = await createDatabase(`module default {
  global me: str;
  type Room {
    required name: str { constraint exclusive; }
    notes := count(.<room[is Note]);
    trigger log after insert for each do (insert Entry { text := __new__.name });
  }
  type Note {
    required text: str;
    owner: str;
    size: int64;
    room: Room { on target delete delete source; }
  }
  type Entry { required text: str; }
  type Ban { required name: str; }
}`);

const where = ".owner ?= global me and not exists (select Ban filter .name ?= global me)";
const config = {
  auth: {
    jwt: { secret: SECRET },
    globals: { me: "sub" },
    roles: { member: { types: { Note: { select: { where } } } }, locked: { storedOnly: true, types: { Note: true } } },
  },
  cors: { origins: ["https://app.example"] },
  live: { pollMs: 100 },
  middleware: [
    (request, next) => (request.headers.has("x-blocked") ? new Response("no", { status: 451 }) : next(request)),
  ],
};
const log: string[] = [];
const gateway = await serveDatabase(noting(database, log), { config });
const { url } = gateway;
afterAll(() => gateway.close());
afterEach(() => database.execute("delete Note; delete Room; delete Entry; delete Ban;"));

const NOTES = "subscription { Note(order: {text: {dir: ASC}}) { text } }";
const notes = (...texts: string[]) => ({ data: { Note: texts.map((text) => ({ text })) } });
const addNote = (text: string, owner = "") =>
  database.execute("insert Note { text := <str>$0, owner := <str>$1 }", [text, owner]);

describe.each(transports)("a live query over %s", (_, listen) => {
  test("sends its result at once, and again only when that changes", async () => {
    const subscriber = listen(url, NOTES);
    expect(await subscriber.next()).toEqual(notes());
    await gateway.graphql('mutation { insert_Note(data: {text: "a"}) { id } }');
    expect(await subscriber.next()).toEqual(notes("a"));
    await database.execute("update Note set { size := 1 }");
    await sleep(60);
    await addNote("b");
    expect(await subscriber.next()).toEqual(notes("a", "b"));
  });

  test("runs under each subscriber's own rights, and follows what the rules read", async () => {
    await Promise.all([addNote("of ann", "ann"), addNote("of bob", "bob")]);
    const ann = listen(url, NOTES, {}, await bearer({ role: "member", sub: "ann" }));
    const bob = listen(url, NOTES, {}, await bearer({ role: "member", sub: "bob" }));
    expect([await ann.next(), await bob.next()]).toEqual([notes("of ann"), notes("of bob")]);
    await database.execute("insert Ban { name := 'ann' }");
    expect(await ann.next()).toEqual(notes());
  });

  test("ends when its token expires", async () => {
    const exp = Math.floor(Date.now() / 1000) + 2;
    const subscriber = listen(url, NOTES, {}, await bearer({ role: "member", exp }));
    expect(await subscriber.next()).toEqual(notes());
    expect((await subscriber.next()).errors[0].extensions.code).toBe("UNAUTHENTICATED");
    expect(Date.now()).toBeGreaterThanOrEqual(exp * 1000);
  });

  test.each([
    ["a field that the role lacks", "subscription { Room { name } }", "member", "GRAPHQL_VALIDATION_FAILED"],
    ["a malformed value", 'subscription { Note_one(id: "x") { id } }', "member", "INVALID_VALUE"],
    ["an operation that is not stored", NOTES, "locked", "FORBIDDEN"],
  ])("refuses %s", async (_, query, role, code) => {
    const { errors } = await listen(url, query, {}, await bearer({ role })).next();
    expect(errors[0].extensions.code).toBe(code);
  });
});

describe("a live query", () => {
  const [[, listen]] = transports;

  test.each([
    ["a computed field", "Room { notes }", "insert Note { text := '', room := assert_single(Room) }", [{ notes: 2 }]],
    ["a cascade", "Note { text }", "delete Room", []],
    ["a trigger", "Entry_aggregate { count }", "insert Room { name := 'b' }", { count: 2 }],
  ])("follows a change through %s", async (_, field, change, expected) => {
    await database.execute("insert Note { text := 'a', room := (insert Room { name := 'a' }) }");
    const subscriber = listen(url, `subscription { live: ${field} }`);
    await subscriber.next();
    await database.execute(change);
    expect(await subscriber.next()).toEqual({ data: { live: expected } });
  });

  test("keeps subscribers with different variables apart", async () => {
    await addNote("a");
    const query = "subscription($text: String) { Note(filter: {text: {eq: $text}}) { text } }";
    const results = ["a", "b"].map((text) => listen(url, query, { text }).next());
    expect(await Promise.all(results)).toEqual([notes("a"), notes()]);
  });

  test.skipIf(onGel)("costs one statement a change for all its subscribers, and none for another type", async () => {
    const subscribers = transports.flatMap(([, each]) => Array.from({ length: 5 }, () => each(url, NOTES)));
    const results = () => Promise.all(subscribers.map((subscriber) => subscriber.next()));
    await results();
    await sleep(100);
    log.length = 0;
    await database.execute("insert Ban { name := 'x' }");
    await addNote("a");
    expect(await results()).toEqual(subscribers.map(() => notes("a")));
    expect(log).toHaveLength(1);

    for (const subscriber of subscribers) subscriber.stop();
    await vi.waitFor(async () => {
      log.length = 0;
      await addNote("b");
      await sleep(60);
      expect(log).toEqual([]);
    }, 5000);
  });

  test("runs nothing for a client that accepts no stream", async () => {
    log.length = 0;
    const { status } = await gateway.graphql("subscription { Ban { name } }", {}, { accept: "application/json" });
    await sleep(50);
    expect([status, log.filter((text) => text.includes("Ban {"))]).toEqual([406, []]);
  });

  test("keeps every digit", async () => {
    await database.execute("insert Note { text := '', size := 9007199254740993 }");
    const events = eventsOf(await postForEvents(url, "subscription { Note { size } }").response);
    expect((await events.next()).value).toContain("9007199254740993");
  });

  test("ends with a reason when the gateway closes", async () => {
    const other = await serveDatabase(database);
    const subscriber = listen(other.url, NOTES);
    await subscriber.next();
    await other.gateway.close();
    expect((await subscriber.next()).errors[0].extensions.code).toBe("UNAVAILABLE");
    expect(await subscriber.next()).toBeUndefined();
    await other.close();
  });

  test("works in another server", async () => {
    const results = await subscribe({
      schema: gateway.gateway.schema,
      document: parse(NOTES),
      contextValue: { db: database },
    });
    onTestFinished(() => void results.return());
    expect((await results.next()).value).toEqual(notes());
    await addNote("a");
    expect((await results.next()).value).toEqual(notes("a"));
  });
});

describe("a WebSocket", () => {
  async function initialised(payload?: unknown) {
    const raw = rawSocket(url);
    await raw.opened;
    raw.send({ type: "connection_init", payload });
    return raw;
  }

  test("runs queries and mutations, with every digit", async () => {
    const { send, next } = await initialised();
    await next();
    const query = 'mutation($size: Int64) { insert_Note(data: {text: "", size: $size}) { size } }';
    send(
      `{"id":"1","type":"subscribe","payload":{"query":${JSON.stringify(query)},"variables":{"size":9007199254740993}}}`,
    );
    expect(await next()).toMatch(/"type":"next".*"size" ?: ?9007199254740993/);
    expect(JSON.parse(await next())).toEqual({ id: "1", type: "complete" });
  });

  test("sends an operation's error with its code", async () => {
    const query = 'mutation { insert_Room(data: [{name: "a"}, {name: "a"}]) { id } }';
    const { value } = await socketClient(url).iterate({ query }).next();
    expect(value).toMatchObject({
      data: null,
      errors: [{ extensions: { code: "CONSTRAINT_VIOLATION", field: "name" } }],
    });
  });

  test.each([
    ["a foreign origin", { origin: "https://evil.example" }, 403],
    ["a rebound host name", { host: "evil.example", origin: "http://evil.example" }, 403],
    ["what middleware refuses", { "x-blocked": "1" }, 451],
    ["a listed origin", { origin: "https://app.example" }, 101],
  ])("answers %s as HTTP would", async (_, headers, status) => {
    expect(await rawSocket(url, headers).opened).toBe(status);
  });

  test("closes on a bad token", async () => {
    expect(await (await initialised({ headers: { Authorization: "Bearer nonsense" } })).closed).toBe(4403);
  });

  const subscription = { id: "1", type: "subscribe", payload: { query: NOTES } };

  test.each([
    ["text that is not JSON", ["{"], 4400],
    ["deep nesting", [`${"[".repeat(100_000)}${"]".repeat(100_000)}`], 4400],
    ["a second initialisation", [{ type: "connection_init" }], 4429],
    ["an id that is in use", [subscription, subscription], 4409],
  ])("closes on %s", async (_, messages, code) => {
    const { send, next, closed } = await initialised();
    await next();
    for (const message of messages) send(message);
    expect(await closed).toBe(code);
  });

  test("runs nothing before it is initialised", async () => {
    const { opened, send, closed } = rawSocket(url);
    await opened;
    send(subscription);
    expect(await closed).toBe(4401);
  });

  test("asks its client to come back when the gateway closes", async () => {
    const other = await serveDatabase(database);
    const { opened, send, next, closed } = rawSocket(other.url);
    await opened;
    send({ type: "connection_init" });
    await next();
    send(subscription);
    await next();
    await other.close();
    expect(await closed).toBe(1012);
  });
});
