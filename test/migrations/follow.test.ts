import { beforeAll, describe, expect, test, vi } from "vitest";
import { openForTest } from "../support/database.js";
import { workspace } from "./workspace.js";

const SCHEMA = `
  scalar type Genre extending enum<Drama, Comedy>;
  abstract type Named { name: str; }
  type Person extending Named;
  type Studio extending Named;
  type Movie { required title: str; year: int64; genre: Genre; spare: str; maker: Named; multi cast: Person { role: str; } }
  type Unused;`;

const SEED = `
  insert Person { name := 'Ann' }; insert Person { name := 'Bob' }; insert Studio { name := 'Ann' };
  insert Movie { title := 'Up', year := 2009, genre := Genre.Comedy, cast := Person { @role := 'voice' }, maker := assert_single(Studio) };
  insert Movie { title := 'Her', year := 2013 };
  insert Movie { title := 'Her' };`;

describe("a change that would lose or reject data is not applied", () => {
  let project: Awaited<ReturnType<typeof workspace>>;
  beforeAll(async () => {
    project = await workspace(SCHEMA, SEED);
  });

  test.each([
    ["year: int64;", "", /Movie.year is dropped: 2 objects would lose their value.*--drop Movie.year/],
    ["year:", "released:", /Was it renamed\?.*--rename Movie.year=released/],
    ["type Movie", "type Film", /Movie is dropped: 3 objects would be deleted.*--rename Movie=Film/],
    ["{ role: str; }", ";", /Movie.cast@role is dropped: 1 object would lose its value/],
    ["year: int64", "year: int16", /Movie.year changes from std::int64 to std::int16: 2 objects.*--convert/],
    ["year: int64", "year := 1", /Movie.year is dropped: 2 objects/],
    ["multi cast", "cast", /Movie.cast becomes single: 1 object would have too many values/],
    ["year:", "required year:", /Movie.year: 1 object would lack a required value.*--fill 'Movie.year=/],
    ["multi cast", "required multi cast", /Movie.cast: 2 objects would lack/],
    ["spare: str", "required rating: int64", /Movie.rating: 3 objects would lack/],
    ["title: str;", "title: str { constraint exclusive; }", /Movie.title: 2 objects would break.*exclusivity/],
    ["name: str;", "name: str { constraint exclusive; }", /Named.name: 2 objects would break/],
    ["year: int64;", "year: int64 { constraint min_value(2010); }", /Movie.year: 1 object would break.*Minimum/],
    ["Drama, Comedy", "Drama", /Movie.genre: 1 object would break.*enum.*--convert/],
    ["type Studio extending Named", "type Studio", /Studio.name is dropped: 1 object.*--drop Studio.name\./],
    ["Named { name: str; }", "Named;", /Named.name is dropped: 3 objects.*--drop Named.name\./],
    ["maker: Named", "maker: Person", /Movie.maker: 1 object would link to an object that the link no longer takes/],
    [
      "spare: str;",
      "n: int64 { default := 1 // 0; }",
      /The new value of Movie.n fails on 3 objects \(such as [\da-f-]{36}\): division/,
    ],
    [
      "spare: str;",
      "fan: Person { default := (insert Person); }",
      /Movie.fan has a default that only an insert.*--fill/,
    ],
    ["spare: str;", "index on (<int64>.title);", /Movie index fails on 3 objects .*: invalid input/],
    ["spare: str;", "constraint expression on (<bool>.title);", /A constraint on Movie fails on 3 objects/],
    ["spare: str;", "n: int64 { default := 1 // (len(.title) - 2); }", /Movie.n fails on 1 object \([\da-f-]{36}\)/],
    ["spare: str;", "n: int16 { default := 10000 * len(.title) + 5000; }", /Movie.n fails on 2 objects/],
    ["role: str;", "role: str; n: float64 { default := math::ln(random() - 1); }", /Movie.cast@n fails on 1 object/],
    ["role: str;", "role: str { constraint expression on (<bool>__subject__); }", /cast@role fails on 1 object/],
    ["name: str;", "name: str { constraint exclusive on (__subject__[3]); }", /Named.name fails on 3 objects/],
    ["spare: str;", "index on (<int64>.title) except (.title = 'Up');", /Movie index fails on 2 objects/],
    ["year: int64", "year: int6", /default.gel:\d+:\d+/],
  ])("%s → %s", async (old, next, message) => {
    const everything = "select Movie { *, cast: { name, @role }, maker } order by .id";
    const before = await project.query(everything);
    await expect(project.follow(SCHEMA.replace(old, next))).rejects.toThrow(message);
    expect(await project.query(everything)).toEqual(before);
  });
});

test("a change that loses nothing is applied, and another gateway follows it", async () => {
  const project = await workspace(SCHEMA, SEED);
  const other = await openForTest(project.options);
  const onSchema = vi.fn();
  other.listen("schema", onSchema);
  await project.follow(`
    scalar type Genre extending enum<Horror, Drama, Comedy>;
    scalar type Serial extending sequence;
    abstract type Named { required name: str; }
    type Person extending Named;
    type Studio extending Named;
    type Movie {
      required title: str; multi year: decimal; genre: Genre; multi maker: Named;
      required serial: Serial { constraint exclusive; }
      required code: uuid { default := uuid_generate_v4(); constraint exclusive; }
      required louder: str { default := .loud ++ '!'; }
      required loud: str { default := str_upper(.title); }
      required loudest: str { default := .louder ++ '!'; }
      multi cast: Named { role: str; billing: int64 { default := 7; } }
    }`);
  await project.query("insert Movie { title := 'New' }");
  const up = "(select Movie filter .title = 'Up')";
  expect(
    await project.query(`select ${up} { year, genre, loudest, maker: { name }, cast: { @role, @billing } }`),
  ).toEqual([
    {
      year: [2009],
      genre: "Comedy",
      loudest: "UP!!",
      maker: [{ name: "Ann" }],
      cast: Array(2).fill({ "@role": "voice", "@billing": 7 }),
    },
  ]);
  expect(await project.query("select (select Movie order by .serial).serial")).toEqual([1, 2, 3, 4]);
  await vi.waitFor(() => expect(onSchema).toHaveBeenCalledOnce(), 5000);
  expect(await other.queryJSON("select count(Movie.code)")).toBe("[4]");
});

test("a gateway that has not heard of a change runs nothing by the old schema", async () => {
  const project = await workspace("type Note { text: str; }", "insert Note");
  const [reader, writer] = await Promise.all([openForTest(project.options), openForTest(project.options)]);
  expect(await reader.queryJSON("select count(Note)")).toBe("[1]");
  await writer.execute("insert Note");
  await project.follow("type Note { text: str; access policy closed allow all using (false); }");
  expect(await reader.queryJSON("select count(Note)")).toBe("[0]");
  await expect(writer.execute("insert Note")).rejects.toThrow(/access policy/);
});
