import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { openGel } from "../../database/gel/open.js";
import { toCatalog } from "../../database/gel/reflection/catalog.js";
import { parseReflection, REFLECTION_QUERY } from "../../database/gel/reflection/query.js";
import { reflectSchemaFiles } from "../../database/open.js";
import { gelBranch, gelDsn } from "../support/gel.js";

const SCHEMA = readFileSync(new URL("library.gel", import.meta.url), "utf8");
/** Gel 7.1's reply for that schema. Run this file with GEL_DSN and RECORD set to write it anew. */
const RECORDING = new URL("library.reflection.jsonl", import.meta.url);

/** One line for each object, less the standard library's that the schema does not use. */
function record(reply: string) {
  const [{ version, ...lists }] = JSON.parse(reply);
  const used = JSON.stringify([lists.pointers, lists.globals, lists.functions]);
  const isKept = (list, { id, builtin }) => (list.endsWith("Types") && !builtin) || !id || used.includes(id);
  const elements = JSON.stringify(
    ["arrays", "ranges", "tuples"].map((list) => lists[list].filter((type) => isKept(list, type))),
  );
  const lines = Object.entries(lists).flatMap(([list, items]) =>
    items
      .filter((item) => !/^(sys|cfg)::/.test(item.name) && (isKept(list, item) || elements.includes(item.id)))
      .map((item) => JSON.stringify([list, item.builtin ? { ...item, annotations: [] } : item])),
  );
  const empty = Object.fromEntries(Object.keys(lists).map((list) => [list, []]));
  writeFileSync(RECORDING, `${[JSON.stringify({ version, ...empty }), ...lines].join("\n")}\n`);
}

function recordedCatalog() {
  const [reply, ...items] = readFileSync(RECORDING, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  for (const [list, item] of items) reply[list].push(item);
  return toCatalog(parseReflection(JSON.stringify([reply])));
}

test.runIf(gelDsn)("the server still gives the recorded catalog", { timeout: 300_000 }, async ({ onTestFinished }) => {
  const branch = await gelBranch(SCHEMA);
  const database = await openGel({ gel: branch.dsn });
  onTestFinished(() => database.close().then(branch.drop));
  if (process.env.RECORD) record(await database.queryJSON(REFLECTION_QUERY));
  expect(await database.catalog()).toEqual(recordedCatalog());
});

test("the catalog from schema files is the one from reflection", async () => {
  const files = await reflectSchemaFiles(fileURLToPath(new URL("library.gel", import.meta.url)));
  expect(await files.catalog()).toEqual(recordedCatalog());
});

describe("the catalog from reflection", () => {
  const type = (name) => recordedCatalog().objectTypes.find((candidate) => candidate.name === `default::${name}`);
  const pointer = (owner, name) => type(owner).pointers.find((candidate) => candidate.name === name);

  test("has users' types and aliases, and the shapes that add pointers", () => {
    expect(recordedCatalog().objectTypes.map(({ name, alias }) => (alias ? `${name} ${alias}` : name))).toEqual([
      "default::Atlas",
      "default::Author",
      "default::Book",
      "default::Credited named",
      "default::Labelled",
      "default::Named",
      "default::Novel named",
      "default::Reader",
      "default::__Credited__authors nested",
      "default::reader_summary nested",
      "lending::Loan",
      "std::BaseObject",
      "std::Object",
    ]);
  });

  test("has each key with the type that it spans", () => {
    expect(type("Atlas").keys).toEqual([
      { pointers: ["id"], owner: "std::BaseObject", partial: false },
      { pointers: ["isbn"], owner: "default::Book", partial: true },
      { pointers: ["label"], owner: "default::Book", partial: false },
      { pointers: ["title", "edition"], owner: "default::Book", partial: false },
    ]);
  });

  test("knows backlinks, unions, sequences and searched properties", () => {
    expect(pointer("Author", "books").backlinkOf).toBe("authors");
    expect(pointer("Author", "long_books").backlinkOf).toBeUndefined();
    expect(pointer("Reader", "favourite").target.names).toEqual(["default::Author", "default::Book"]);
    expect(pointer("Reader", "card")).toMatchObject({ hasDefault: true, readonly: true });
    expect(type("Atlas")).toMatchObject({ searchable: ["title", "blurb"], searchLanguage: "eng" });
  });
});
