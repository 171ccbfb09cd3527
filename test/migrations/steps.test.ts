import { expect, test } from "vitest";
import { step, workspace } from "./workspace.js";

test("renames keep the data, also where two names swap, a type changes its module, or a sequence its name", async () => {
  const project = await workspace(
    `scalar type Serial extending sequence;
    abstract type Named { first: str; last: str { constraint exclusive; } }
    type Person extending Named;
    type Film extending Named { serial: Serial; multi actors: Person { part: str; } }`,
    `insert Film { first := 'f', last := 'l', actors := (insert Person { first := 'Ann', @part := 'lead' }) };
    insert Film; delete Film filter not exists .first`,
  );
  await project.migrate(
    `module default {
      scalar type Number extending sequence;
      abstract type Named { first: str; last: str { constraint exclusive; } }
      type Person extending Named;
    }
    module cinema { type Movie extending default::Named { serial: default::Number; multi cast: default::Person { role: str; } } }`,
    step.rename("Film", "cinema::Movie"),
    step.rename("Film.actors", "cast"),
    step.rename("Film.actors@part", "role"),
    step.rename("Named.first", "last"),
    step.rename("Named.last", "first"),
  );
  expect(await project.query("select cinema::Movie { first, last, cast: { last, @role } }")).toEqual([
    { first: "l", last: "f", cast: [{ last: "Ann", "@role": "lead" }] },
  ]);
  await expect(project.query("insert Person { last := 'f' }")).rejects.toThrow(/exclusivity/);
  expect(await project.query("select (insert cinema::Movie).serial")).toEqual([3]);
});

test("a pointer that is dropped from an ancestor keeps its data in a subtype that now declares it", async () => {
  const project = await workspace(
    "type Film { minutes: int64; } type Short extending Film;",
    "insert Film { minutes := 90 }; insert Short { minutes := 9 }",
  );
  await project.migrate("type Film; type Short extending Film { minutes: int64; }", step.drop("Film.minutes"));
  expect(await project.query("select Short.minutes")).toEqual([9]);
});

test("conversions and fills see the old object, and fire no rewrite", async () => {
  const project = await workspace(
    `type Tag { name: str; }
    type Person {
      first: str; last: str; age: str; nick: str; multi tags: Tag { weight: str; }
      edits: int64 { rewrite update using ((.edits ?? 0) + 1); }
    }`,
    `insert Tag { name := 'a' }; insert Tag { name := 'b' };
    insert Person { first := 'Ann', last := 'Lee', age := '41', nick := 'al', tags := Tag { @weight := '5' } };
    insert Person { first := 'Bob', last := 'Ray' }`,
  );
  await project.migrate(
    `type Tag { name: str; }
    type Person {
      required name: str; age: int16; required nick: str; tags: Tag { weight: int64; } initial: str;
      edits: int64 { rewrite update using ((.edits ?? 0) + 1); }
    }`,
    step.drop("Person.first"),
    step.drop("Person.last"),
    step.fill("Person.name", ".first ++ ' ' ++ .last"),
    step.fill("Person.initial", ".name[0]"),
    step.fill("Person.nick", "str_lower(.first)"),
    step.convert("Person.age", "<int64>.age"),
    step.convert("Person.tags", "select .tags order by .name limit 1"),
    step.convert("Person.tags@weight", "<int64>@weight + 1"),
  );
  expect(
    await project.query("select Person { name, initial, age, nick, edits, tags: { name, @weight } } order by .name"),
  ).toEqual([
    { name: "Ann Lee", initial: "A", age: 41, nick: "al", edits: null, tags: { name: "a", "@weight": 6 } },
    { name: "Bob Ray", initial: "B", age: null, nick: "bob", edits: null, tags: null },
  ]);
});

test("a removed enum label is asked about, and a conversion renames it, in a tuple too", async () => {
  const schema = (label: string) =>
    `scalar type Genre extending enum<${label}>; type Film { genre: Genre; best: tuple<Genre, int64>; }`;
  const project = await workspace(schema("Crime"), "insert Film { genre := Genre.Crime, best := (Genre.Crime, 1) }");
  await expect(project.migrate(schema("Noir"))).rejects.toThrow(
    /needs answers.*Film.genre loses the label Crime.*--convert 'Film.genre=.*Film.best loses the label Crime/s,
  );
  await project.migrate(
    schema("Noir"),
    step.convert("Film.genre", "'Noir'"),
    step.convert("Film.best", "('Noir', .best.1)"),
  );
  expect(await project.query("select Film { genre, best }")).toEqual([{ genre: "Noir", best: ["Noir", 1] }]);
});

test("scripts run before and after the change, past access policies", async () => {
  const hidden = "access policy writers allow insert;";
  const project = await workspace(
    `type Note { text: str; ${hidden} }`,
    "for t in {'a', 'a', 'b'} union (insert Note { text := t })",
  );
  await project.migrate(
    `type Note { text: str { constraint exclusive; } ${hidden} } type Copy { text: str; }`,
    step.before("delete (select Note filter .text = 'a' limit 1)"),
    step.after("for note in Note union (insert Copy { text := note.text })"),
  );
  expect((await project.query("select Copy.text")).sort()).toEqual(["a", "b"]);
});

test.each([
  [step.convert("Note.text", "<int64>.text"), /invalid input syntax/],
  [step.convert("Note.text", "{1, 2}"), /Note.text is single, but 1 object would get several values/],
  [step.convert("Note.text", ".text"), /Note.text takes std::int64, but this gives std::str/],
  [step.convert("Note.txet", "1"), /--convert Note.txet names nothing that is stored; did you mean 'Note.text'/],
])("a conversion that fails changes nothing", async (conversion, message) => {
  const project = await workspace("type Note { text: str; }", "insert Note { text := 'a' }");
  await expect(project.migrate("type Note { text: int64; }", conversion)).rejects.toThrow(message);
  expect(await project.query("select Note.text")).toEqual(["a"]);
});

test("a failed script undoes the whole migration, and shows its line in the file", async () => {
  const project = await workspace("type Note { text: str; }", "insert Note { text := 'a' }");
  const work = project.migrate(
    "type Note { body: str; }",
    step.rename("Note.text", "body"),
    step.after("delete Note;\nselect 1 // 0"),
  );
  await expect(work).rejects.toThrow(/division by zero\n.*00002-\w+\.migration:9:/);
  expect(await project.query("select Note.text")).toEqual(["a"]);
});
