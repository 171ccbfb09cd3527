import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { dump } from "../../database/dump/dump.js";
import { verifyDump, writeDump } from "../../database/dump/file.js";
import { restore } from "../../database/dump/restore.js";
import { query } from "../storage/outcome.js";
import { createDatabase, createEmbeddedDatabase, onGel, scratchFolder } from "../support/database.js";

const fixture = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const SCHEMA = `using future simple_scoping;\n${fixture("archive.gel")}`;
const SEED = fixture("archive.edgeql");
/** Gel takes a minute to apply this schema, and a restore does so again. */
const SLOW = onGel ? 900_000 : undefined;
const RING = ["00000000-0000-4000-8000-000000000001", "00000000-0000-4000-8000-000000000002"];

const newPath = () => join(scratchFolder(), "data.dump");
const restoreFile = async (database, path, onProgress?) => restore(database, await verifyDump(path), onProgress);

async function dumpText(database) {
  const path = newPath();
  await dump(database, path);
  return readFileSync(path, "utf8");
}

function saved(text) {
  const path = newPath();
  writeFileSync(path, text);
  return path;
}

/** With a checksum that fits the change. */
async function edited(text, change) {
  const path = newPath();
  await writeDump(path, [change(text).trimEnd().split("\n").slice(0, -1)]);
  return path;
}

/** No statement can make the first object of a type that must link to itself. */
const withRing = (text) =>
  text
    .replace('"objects":7', '"objects":9')
    .replace(
      '"default::Ring","objects":0}',
      `"default::Ring","objects":2}\n{"id":"${RING[0]}","next":"${RING[1]}"}\n{"id":"${RING[1]}","next":"${RING[0]}"}`,
    );

let source: Database;
let text: string;
beforeAll(async () => {
  source = await createEmbeddedDatabase(SCHEMA, SEED);
  text = await dumpText(source);
});

describe("a dump", () => {
  const objects = () =>
    text
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));

  test("has every digit, in strings", () => {
    expect(objects().find(({ flag }) => flag === false)).toMatchObject({
      large: "9007199254740993",
      exact: "0.000000000000000000012345678901234567890",
      document: '{"1":[9007199254740993,null,"12"],"2":1.10,"__proto__":{}}',
      moment: "0001-01-01T00:00:00.000001+00:00",
      numbers: ["1.50", "-10000"],
      tags: ["a", "b"],
    });
  });

  test("tells unset values from empty ones", () => {
    expect(objects().find(({ text }) => text === "")).toMatchObject({ document: "null", moods: [], double: "NaN" });
    expect(objects().filter((object) => Object.keys(object).join() === "id")).toHaveLength(1);
  });

  test("has the objects that access policies hide", () => {
    expect(objects()).toContainEqual({ type: "default::Entry", objects: 2 });
  });

  test.runIf(onGel)("from Gel is the same as from the embedded database", { timeout: SLOW }, async () => {
    const lines = (dumped) =>
      dumped
        .replaceAll(/"[\da-f-]{36}"/g, "id")
        .split("\n")
        .slice(0, -2)
        .sort();
    expect(lines(await dumpText(await createDatabase(SCHEMA, SEED)))).toEqual(lines(text));
  });

  test("is one snapshot, however many pages it takes", { timeout: SLOW }, async () => {
    const database = await createDatabase("type Item { required version: int64; }");
    await database.execute("for n in range_unpack(range(0, 300)) insert Item { version := 0 }");
    const path = newPath();
    const writes: Promise<void>[] = [];
    const onProgress = () => writes.push(database.execute("update Item set { version := .version + 1 }"));
    expect(await dump(database, path, { onProgress })).toBe(300);
    await Promise.all(writes);
    expect(writes.length).toBeGreaterThan(2);
    expect(readFileSync(path, "utf8").match(/"version":"0"/g)).toHaveLength(300);
  });

  test("is for its owner's eyes only", async () => {
    const path = newPath();
    await dump(source, path);
    expect(statSync(path).mode & 0o077).toBe(0);
  });

  test("that is cancelled leaves the earlier file, and no other", async () => {
    const path = saved("earlier");
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error("cancelled"));
    await expect(dump(source, path, { signal: controller.signal, onProgress })).rejects.toThrow("cancelled");
    expect(readFileSync(path, "utf8")).toBe("earlier");
    expect(readdirSync(join(path, ".."))).toEqual(["data.dump"]);
  });

  test("names a place where it cannot write", async () => {
    const path = join(newPath(), "nested.dump");
    await expect(dump(source, path)).rejects.toThrow(`Cannot write ${path}: no such file or directory.`);
    expect(existsSync(path)).toBe(false);
  });
});

describe("a restore", () => {
  test("gives the same dump again, there and back, without running triggers", { timeout: SLOW }, async () => {
    const path = await edited(text, withRing);
    const there = await createDatabase(SCHEMA);
    const progress: number[][] = [];
    await restoreFile(there, path, (...counts) => progress.push(counts));
    expect(progress.at(-1)).toEqual([9, 9]);
    const back = await createEmbeddedDatabase(SCHEMA);
    await restoreFile(back, saved(await dumpText(there)));
    expect(await dumpText(back)).toBe(readFileSync(path, "utf8"));

    for (const database of [there, back]) {
      const found = "select count(fts::search(Sample, 'archivist', language := 'eng'))";
      expect(await query(database, found)).toEqual([1]);
      expect(await query(database, "select (insert Person { name := 'Cy' }).ticket")).toEqual([3]);
      await expect(database.execute("insert Person { name := 'Bo' }")).rejects.toThrow("exclusivity");
    }
  });

  test("takes a file whose line ends were changed on the way, or that an editor has saved", async () => {
    expect((await verifyDump(saved(`\uFEFF${text.replaceAll("\n", "\r\n")}\r\n`))).header.objects).toBe(7);
  });

  test("takes a header with keys that a later version has added", async () => {
    const path = await edited(text, (dumped) => dumped.replace('"objects":7', '"comment":"weekly","objects":7'));
    expect((await verifyDump(path)).header.objects).toBe(7);
  });

  test.each([
    ["cut short", () => text.slice(0, -200), /is cut short/],
    ["cut at the end of a line", () => text.replace(/\{"sha256.*\n/, ""), /is cut short/],
    ["changed", () => text.replace("Ada", "Eve"), /is damaged/],
    ["empty", () => "", /is empty/],
    ["something else", () => "select 1;\n", /is not a file that gelway dump wrote/],
    ["of a newer format", () => text.replace('"version":1', '"version":2'), /format 2.*Upgrade gelway/],
  ])("refuses a file that is %s", async (_, content, message) => {
    await expect(verifyDump(saved(content()))).rejects.toThrow(message);
  });

  test("refuses another schema, and lists the differences", async () => {
    const other = await createEmbeddedDatabase(
      SCHEMA.replace("large: int64", "large: int32").replace("tags", "labels"),
    );
    const { message } = await restoreFile(other, saved(text)).catch((error) => error);
    expect(message).toContain("default::Sample.large is 'std::int64' in the dump, and 'std::int32' in the database");
    expect(message).toContain("default::Sample.tags is in the dump, and not in the database");
    expect(message).toContain("default::Sample.labels is in the database, and not in the dump");
  });

  test("refuses a database that is not empty", async () => {
    await expect(restoreFile(source, saved(text))).rejects.toThrow(/empty database.*2 of default::Entry/s);
    expect(await dumpText(source)).toBe(text);
  });

  test("that fails late changes nothing", { timeout: SLOW }, async () => {
    const database = await createDatabase(SCHEMA);
    const before = await dumpText(database);
    const path = await edited(text, (dumped) => dumped.replace('"small":"100"', '"small":"101"'));
    await expect(restoreFile(database, path)).rejects.toThrow(/Percent/);
    expect(await dumpText(database)).toBe(before);
  });

  test("that meets a link to nothing changes nothing", async () => {
    const database = await createEmbeddedDatabase(SCHEMA);
    const before = await dumpText(database);
    const dangling = (dumped) =>
      withRing(dumped).replace(`"next":"${RING[0]}"`, `"next":"${RING[0].replace("8", "9")}"`);
    await expect(restoreFile(database, await edited(text, dangling))).rejects.toThrow(RING[0].replace("8", "9"));
    expect(await dumpText(database)).toBe(before);
  });
});
