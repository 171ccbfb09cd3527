import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase, onGel } from "../support/database.js";
import { failure, query } from "./outcome.js";

const SCHEMA = `
  using future simple_scoping;
  scalar type Percent extending int64 { constraint min_value(0); constraint max_value(100); }
  scalar type Ticket extending sequence;
  abstract type Account {
    required name: str { constraint exclusive; }
    email: str { constraint exclusive on (str_lower(__subject__)); }
    nick: str { delegated constraint exclusive; }
    multi tags: str { constraint exclusive; constraint max_len_value(5); }
    closed: bool;
    desk: int64;
    floor: int64;
    constraint exclusive on ((.floor, .desk)) except (.closed);
  }
  type Person extending Account;
  type Robot extending Account;
  type Team {
    required name: str;
    ticket: Ticket;
    score: Percent;
    scores: array<Percent>;
    best: tuple<str, Percent>;
    low: int64;
    high: int64;
    constraint expression on (.low <= .high) { errmessage := 'low is above high'; }
    multi members: Account {
      constraint exclusive;
      seat: int64 { constraint min_value(1); }
      constraint exclusive on ((@source, @seat));
    }
    leader: Account { since: int64; constraint expression on (@since > 1900); }
  }
  type Badge {
    code: str;
    loud { using (str_upper(.code)); constraint exclusive; }
    multi marks: str;
    constraint exclusive on (.marks);
    constraint expression on (len(.code) > 1);
  }
  type Awkward {
    xmin: int64;
    team: Team;
    team_id: str;
    a_name_that_is_longer_than_the_sixty_three_bytes_that_postgres_keeps_1: str;
    a_name_that_is_longer_than_the_sixty_three_bytes_that_postgres_keeps_2: str;
  }`;

let database: Database;
beforeAll(async () => {
  database = await createDatabase(SCHEMA);
});
beforeEach(() => database.execute("delete Badge; delete Awkward; delete Team; delete Account"));

const run = (script: string) => database.execute(script);
const violation = { name: "ConstraintViolationError" };

describe("an exclusive constraint", () => {
  test("holds across subtypes, and names the type and the field", async () => {
    await run("insert Person { name := 'a' }");
    expect(await failure(run("insert Robot { name := 'a' }"))).toEqual({
      ...violation,
      message: "name violates exclusivity constraint",
      type: "default::Robot",
      field: "name",
    });
    expect(await failure(run("insert Person { name := 'a' }"))).toMatchObject(violation);
  });

  test("holds within one statement that writes two subtypes", async () => {
    const both = "select ((insert Person { name := 'a' }), (insert Robot { name := 'a' }))";
    expect(await failure(run(both))).toMatchObject(violation);
  });

  test("frees a key when its holder changes or goes", async () => {
    await run("insert Person { name := 'a' }; insert Person { name := 'b' }");
    await run("update Person filter .name = 'a' set { name := 'c' }; delete Person filter .name = 'b'");
    await run("insert Robot { name := 'a' }; insert Robot { name := 'b' }");
    expect(await failure(run("update Robot filter .name = 'a' set { name := 'c' }"))).toMatchObject(violation);
  });

  describe("that subtypes share", () => {
    const named = (name: string) => `Account filter .name = '${name}'`;
    beforeEach(() =>
      run(`insert Person { name := 'a', email := 'a@x', tags := 'x', floor := 1, desk := 1 };
        insert Robot { name := 'b', floor := 1, desk := 2 }`),
    );

    test.each([
      ["a deleted object to a new one", `select {(delete ${named("a")}), (insert Person { name := 'a' })}`],
      ["a deleted object to one made from it", "for gone in (delete Person) insert Robot { name := gone.name }"],
      [
        "a changed object to a new one",
        "select {(update Person set { name := 'c' }), (insert Person { name := 'a' })}",
      ],
      ["one object to another in one update", "update Account set { name := 'b' if .name = 'a' else 'a' }"],
      ["an expression", "select {(delete Person), (update Robot set { email := 'A@X' })}"],
      ["a composite key", "update Account set { desk := .desk + 1 }"],
      ["an object that becomes excepted", "update Account set { desk := 1, closed := .name = 'a' }"],
      ["a multi property", "select {(update Person set { tags -= 'x' }), (update Robot set { tags += 'x' })}"],
    ])("lets no value pass within a statement: %s", async (_, statement) => {
      expect(await failure(run(statement))).toMatchObject(violation);
    });

    test.each([
      ["keep their values", "update Account set { name := .name, tags := .tags, desk := .desk }"],
      ["take values that nobody had", "select {(delete Person), (update Robot set { name := 'c', tags := 'y' })}"],
      ["take a value while excepted", "update Account set { desk := .desk + 1, closed := true }"],
    ])("lets objects %s", (_, statement) => run(statement));

    test("names the type and the field that took the value", async () => {
      expect(await failure(run("select {(delete Person), (insert Robot { name := 'a' })}"))).toMatchObject({
        message: "name violates exclusivity constraint",
        type: "default::Robot",
        field: "name",
      });
    });
  });

  test("holds on an expression", async () => {
    await run("insert Person { name := 'a', email := 'É@x' }");
    expect(await failure(run("insert Robot { name := 'b', email := 'é@X' }"))).toMatchObject({
      ...violation,
      field: "email",
    });
  });

  test("holds within each subtype alone when it is delegated", async () => {
    await run("insert Person { name := 'a', nick := 'n' }; insert Robot { name := 'b', nick := 'n' }");
    expect(await failure(run("insert Robot { name := 'c', nick := 'n' }"))).toMatchObject(violation);
  });

  test("spares excepted objects and incomplete keys", async () => {
    await run(`insert Person { name := 'a', floor := 1, desk := 1, closed := true };
      insert Robot { name := 'b', floor := 1, desk := 1 };
      insert Person { name := 'c', floor := 1 }; insert Robot { name := 'd', floor := 1 }`);
    expect(await failure(run("update Person filter .name = 'c' set { desk := 1 }"))).toMatchObject(violation);
  });

  // Gel 7.1 compares subtypes only when the key changes, and lets this duplicate in.
  test.skipIf(onGel)("holds for an object that ceases to be excepted", async () => {
    await run(`insert Person { name := 'a', floor := 1, desk := 1, closed := true };
      insert Robot { name := 'b', floor := 1, desk := 1 }`);
    expect(await failure(run("update Person set { closed := false }"))).toMatchObject(violation);
  });

  test("holds on a multi property, which may be set to what it has", async () => {
    await run("insert Person { name := 'a', tags := {'x', 'y'} }; update Person set { tags := {'y', 'z'} }");
    await run("insert Robot { name := 'b', tags := 'x' }");
    expect(await failure(run("update Robot set { tags += 'y' }"))).toMatchObject({ ...violation, field: "tags" });
    await run("delete Person; update Robot set { tags += 'y' }");
  });

  test("holds on a multi link and on its properties", async () => {
    await run(`insert Person { name := 'a' }; insert Robot { name := 'b' };
      insert Team { name := 't', members := Person { @seat := 1 } }`);
    expect(await failure(run("insert Team { name := 'u', members := Person }"))).toMatchObject({ field: "members" });
    expect(await failure(run("update Team set { members += Robot { @seat := 1 } }"))).toMatchObject(violation);
    await run("insert Team { name := 'u', members := Robot { @seat := 1 } }");
  });

  test("holds on ids that a caller gives, across types", async () => {
    const giving = database.withOptions({ config: { allow_user_specified_id: true } });
    const id = "id := <uuid>'5f0c6a1e-8d3b-4c57-9a42-7be1d0f3c968'";
    await giving.execute(`insert Person { ${id}, name := 'a' }`);
    for (const type of ["Person", "Team"]) {
      expect(await failure(giving.execute(`insert ${type} { ${id}, name := 'b' }`))).toMatchObject({
        ...violation,
        message: "id violates exclusivity constraint",
      });
    }
  });
});

test.each([
  ["score := 101", "Maximum allowed value for Percent is 100."],
  ["scores := [1, -1]", "Minimum allowed value for Percent is 0."],
  ["best := ('a', 101)", "Maximum allowed value for Percent is 100."],
  ["low := 2, high := 1", "low is above high"],
  ["members := (insert Person { name := 'a', @seat := 0 })", "Minimum allowed value for seat is 1."],
  ["leader := (insert Person { name := 'a', @since := 1 })", "invalid leader"],
  ["leader := (insert Person { name := 'a', tags := 'too long' })", "tags must be no longer than 5 characters."],
])("%s is refused", async (assignment, message) => {
  expect(await failure(run(`insert Team { name := 't', ${assignment} }`))).toMatchObject({ ...violation, message });
  expect(await query(database, "select count(Team) + count(Account)")).toEqual([0]);
});

test.each([
  ["code := 'AB'", "code"],
  ["code := 'x'", "code"],
  ["marks := 'm'", "marks"],
])("a constraint on the object or on a computed pointer refuses %s, and names the one field", async (value, field) => {
  await run("insert Badge { code := 'ab', marks := 'm' }");
  expect(await failure(run(`insert Badge { ${value} }`))).toMatchObject(onGel ? violation : { ...violation, field });
});

test("a missing required value names its type and field", async () => {
  expect(await failure(database.execute("insert Team { name := <optional str>$name }", { name: null }))).toEqual({
    name: "MissingRequiredError",
    message: "missing value for required property 'name' of object type 'default::Team'",
    type: "default::Team",
    field: "name",
  });
});

test("a sequence counts up", async () => {
  await run("insert Team { name := 'a' }; insert Team { name := 'b' }");
  const [first, second] = await query(database, "select (select Team order by .name).ticket");
  expect(second).toBe(first + 1);
});

test("pointers whose columns would clash stay apart", async () => {
  const long = "a_name_that_is_longer_than_the_sixty_three_bytes_that_postgres_keeps_";
  await run(
    `insert Awkward { xmin := 1, team := (insert Team { name := 't' }), team_id := 'i', ${long}1 := 'a', ${long}2 := 'b' }`,
  );
  const values = `for a in Awkward union (a.xmin, a.team.name, a.team_id, a.${long}1, a.${long}2)`;
  expect(await query(database, values)).toEqual([[1, "t", "i", "a", "b"]]);
});
