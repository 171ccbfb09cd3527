import { beforeAll, expect, test } from "vitest";
import { createChecker } from "../../database/embedded/check/checker.js";
import { lowerStatement } from "../../database/embedded/lower/statement.js";
import { buildModel } from "../../database/embedded/model/build.js";
import { parseScript } from "../../edgeql/parser/index.js";
import { embeddedOptions, openForTest, runSql, wholeSchema } from "../support/database.js";

const SCHEMA = `using extension pg_trgm;
  type Event {
    required name: str;
    required rank: int16;
    required at: datetime;
    owner: uuid;
    email: str;
    cause: Event;
    note: str;
    index on (.name);
    index on (.rank);
    index on (.at);
    index on (.owner);
    index on (str_lower(.email));
    index ext::pg_trgm::gin on (.note);
    index fts::index on (fts::with_options(.note, language := fts::Language.eng));
  }`;

const checker = createChecker(buildModel([{ text: wholeSchema(SCHEMA) }]));
let url = "";

beforeAll(async () => {
  const options = await embeddedOptions(SCHEMA);
  await openForTest(options);
  url = `${options.postgres}&options=-c%20enable_seqscan%3Doff`;
});

async function planOf(query: string, values: string[]) {
  const typed = checker.statement(parseScript(query)[0], { allowUserSpecifiedId: false }).query;
  const { text } = lowerStatement(typed, { rules: checker.rules, applyPolicies: true, output: "json" });
  return JSON.stringify(await runSql(url, `explain ${text}`, values));
}

test.each([
  [".name = <str>$0", "a"],
  [".name > <str>$0", "a"],
  [".name like <str>$0", "a%"],
  [".rank = <int64>$0 and .email != 'x'", "1"],
  [".rank = <int64>$0 or .name = 'x'", "1"],
  [".at > datetime_of_statement() - <duration>$0", "PT1H"],
  [".owner ?= <optional uuid>$0", "a".repeat(32)],
  ["str_lower(.email) = str_lower(<str>$0)", "A"],
  [".note ilike <str>$0", "%word%"],
  ["re_test(<str>$0, .note)", "word"],
  ["ext::pg_trgm::similar(.note, <str>$0)", "word"],
])("an index serves the filter %s", async (filter, value) => {
  expect(await planOf(`select Event filter ${filter}`, [value])).toContain("Index Cond");
});

test("an index serves a full-text search", async () => {
  expect(await planOf("select fts::search(Event, <str>$0).object", ["word"])).toMatch(/Index Cond: .*tsvector/);
});

test("a link's target is looked up by a hash of its id, which concurrent inserts do not crowd", async () => {
  expect(await planOf("select Event filter .id = <uuid>$0", ["a".repeat(32)])).toContain("Event lookup");
});
