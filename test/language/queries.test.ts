import { describe, expect, it } from "vitest";
import { failure, query } from "../storage/outcome.js";
import { useOrchestra } from "./orchestra.js";

const { orchestra, answers, failures } = useOrchestra();
const id = expect.any(String);

describe("scoping", () => {
  answers([
    [
      "a statement's subject is one object in its clauses",
      "select Player { n := count(Player) } filter Player.name = 'Ben'",
      [{ n: 1 }],
    ],
    ["detached speaks of all objects again", "select Soloist { n := count(detached Player) }", [{ n: 3 }]],
    ["two mentions side by side are independent", "select count((Player.name, Player.name))", [9]],
    [
      "a variable from outside is not bound by the subject",
      "with all_ := Work select Work { n := count(all_) } limit 1",
      [{ n: 2 }],
    ],
    [
      "the source of a selected property is bound too",
      "select Player.name order by Player.years desc limit 2",
      ["Ada", "Ben"],
    ],
    [
      "a nested shape binds its longer path",
      "select Soloist { works: { t := Soloist.works.title } order by .title }",
      [{ works: [{ t: "Bolero" }, { t: "Finlandia" }] }],
    ],
    ["an optional loop runs once over nothing", "for optional x in <str>{} union (x ?? 'none')", ["none"]],
  ]);
  failures([
    [
      "a clause cannot bind the source of a link",
      "select Player.works { title } filter Player.name = 'Ben'",
      "InvalidReferenceError",
    ],
    ["a limit has no subject", "select Player limit .years", "QueryError"],
  ]);
});

describe("paths", () => {
  answers([
    ["a link gives each target once", "select count(Player.works)", [2]],
    ["a link property comes once for each link", "select _ := Player.works@chair order by _", [1, 1, 9]],
    ["a computed link property reads the stored one", "select Soloist.works@front", [true, true]],
    [
      "a plain backlink has the link's properties",
      "select Work { players: { @chair } order by .name } filter .title = 'Bolero'",
      [{ players: [{ "@chair": 1 }, { "@chair": 9 }] }],
    ],
    ["an intersection narrows", "select Named[is Soloist].fee", [500]],
    [
      "a type has a name",
      "select Soloist { __type__: { name }, t := .__type__.name }",
      [{ __type__: { name: "default::Soloist" }, t: "default::Soloist" }],
    ],
    ["an alias adds pointers", "select Veteran { name, decades }", [{ name: "Ada", decades: 2 }]],
    ["a computed global is an object", "select (global star).label", ["Ada (Strings)"]],
  ]);
});

describe("shapes", () => {
  answers([
    [
      "a polymorphic element is unset on other types",
      "select Player { [is Soloist].fee } order by .name limit 2",
      [{ fee: 500 }, { fee: null }],
    ],
    [
      "a splat gives the properties",
      "select Work { * } filter .title = 'Bolero'",
      [{ id, title: "Bolero", minutes: 15 }],
    ],
    [
      "a variable's shape adds elements but does not show",
      "with s := Soloist { x := 1 } select (s, s.x)",
      [[{ id }, 1]],
    ],
    ["a union shows no shape", "select Soloist { name } union (select Work { title } filter false)", [{ id }]],
    [
      "a limit leaves a multi link a list",
      "select Soloist { works: { title } order by .title limit 1 }",
      [{ works: [{ title: "Bolero" }] }],
    ],
    ["objects stay distinct inside tuples", "with t := ((Soloist,),) select { s := t.0.0 }", [{ s: [{ id }] }]],
    [
      "a volatile element has one value",
      "select Soloist { same := true } filter (with s := Soloist { r := random() } select s.r = s.r)",
      [{ same: true }],
    ],
    [
      "a free object holds values and lists",
      "select { one := 1, multi list := 2, none := <str>{} }",
      [{ one: 1, list: [2], none: null }],
    ],
    [
      "a group has keys and elements",
      "select (group Player by .section) { key: { section }, n := count(.elements) } order by .key.section",
      [
        { key: { section: "Strings" }, n: 2 },
        { key: { section: "Winds" }, n: 1 },
      ],
    ],
    [
      "a rollup adds the total",
      "select (group Player by rollup(.section)) { n := count(.elements) } filter not exists .grouping",
      [{ n: 3 }],
    ],
  ]);
  failures([
    ["a computed link must be distinct", "select Player { twice := .works union .works }", "QueryError"],
    ["a pointer keeps its type", "select Player { name := 1 }", "SchemaError"],
    ["a required pointer stays required", "select Player { name := <str>.years }", "QueryError"],
    ["a single element cannot take a set", "select Player { single w := .works }", "QueryError"],
    ["a shape cannot write", "select Player { w := (insert Work { title := .name }) }", "QueryError"],
  ]);
});

describe("cardinality", () => {
  const isList = async (value: string) =>
    Array.isArray((await query(orchestra.database, `select { v := (${value}) }`))[0].v);
  it.each([
    ["select Player filter .name = 'Ben'", false],
    ["select Player filter .years = 4 and 'Ben' = .name", false],
    ["select Concert filter .hall = 'Main' and .day = 1", false],
    ["select Player limit 1", false],
    ["assert_single(Soloist)", false],
    ["select Concert filter .hall = 'Main'", true],
    ["select Player filter .name = 'Ben' or false", true],
    ["select Player filter .name = {'Ben', 'Cy'}", true],
    ["select Player filter .teacher.name = 'Ada'", true],
    ["select Player limit 0 + 1", true],
    ["(select Work limit 1).<works[is Concert]", true],
  ])("%s is a list: %s", async (value, list) => expect(await isList(value)).toBe(list));
});

describe("types", () => {
  answers([
    ["numbers meet in the wider type", "select {<int16>1, 2.5}", [1, 2.5]],
    ["tuples with other names lose them", "select {(a := 1), (b := 2)}", [[1], [2]]],
    ["an empty set takes the type on its left", "select 'x' ?? {}", ["x"]],
    [
      "the nearest overload wins",
      "select (describe_it(<int16>1), describe_it(Soloist), describe_it((select Player filter .name = 'Ben')))",
      [["number 1", "soloist Ada", "named Ben"]],
    ],
    ["parameters have defaults and names", "select (less(5), less(5, 2), less(5, times := 3))", [[4, 3, 2]]],
    ["an object gets the overload for its own type", "select describe_it(global star)", ["soloist Ada"]],
    ["a call may hold a call of the same function", "select less(less(10, 2), less(4))", [5]],
    ["an optional parameter takes nothing", "select (or_none(<str>{}), total(1, 2, 3))", [["none", 6]]],
    ["objects become JSON with their shape", "select <json>(Soloist { name }, 1)", [[{ name: "Ada" }, 1]]],
    ["an id becomes its object", "select (<Player>Soloist.id).name", ["Ada"]],
  ]);
  failures([
    ["a cast checks the type's constraints", "select <Initials>'ABCD'", "ConstraintViolationError"],
    ["a cast checks inside collections", "select <tuple<array<Initials>>>(['A', 'ABCD'],)", "ConstraintViolationError"],
    ["an unknown id is no object", "select <Work>Soloist.id", "CardinalityViolationError"],
    ["an enum is no string", "select Section.Brass = 'Brass'", "InvalidTypeError"],
    ["an empty set needs a type", "select {}", "QueryError"],
    ["a volatile value cannot meet a set", "select {1, 2} + random()", "QueryError"],
  ]);
});

describe("writes", () => {
  answers([
    [
      "a default reads the new object",
      "select (insert Concert { hall := 'Side', day := 4 }) { ends, numbered := exists .ticket }",
      [{ ends: 5, numbered: true }],
    ],
    [
      "__default__ is the default",
      "select (insert Player { name := 'Di', section := 'Brass', works := (select Work { @chair := __default__ + 1 } limit 1) }).works@chair",
      [10],
    ],
    ["a rewrite knows the old object", "select (update Concert set { day := 2 }).moved", [true]],
    ["a rewrite knows what was left out", "select (update Concert set { hall := 'Side' }).moved", [false]],
    ["a conflict inserts nothing", "insert Concert { hall := 'Main', day := 1 } unless conflict", []],
    [
      "a conflict's else has the stored object",
      "select (insert Work { title := 'Bolero' } unless conflict on .title else (update Work set { minutes := .minutes + 1 })).minutes",
      [16],
    ],
    [
      "a sibling's key is a conflict",
      "insert Soloist { name := 'Ben', section := 'Brass' } unless conflict on .name",
      [],
    ],
    [
      "removing another target keeps a single link whole",
      "select (update Player filter .name = 'Ben' set { teacher -= (select detached Player filter .name = 'Cy') }).teacher@since",
      [2020],
    ],
  ]);
  failures([
    ["a required pointer needs a value", "insert Work { minutes := 1 }", "MissingRequiredError"],
    ["a value must suit its property", "insert Work { title := 1 }", "InvalidPropertyTargetError"],
    ["a target must suit its link", "update Player set { works := Concert }", "InvalidLinkTargetError"],
    [
      "an array's elements meet their constraints",
      "update Concert set { codes := ['ABCD'] }",
      "ConstraintViolationError",
    ],
    ["a read-only pointer cannot be updated", "update Concert set { opened := true }", "QueryError"],
    ["a filter cannot write", "select 1 filter exists (delete Work)", "QueryError"],
  ]);
});

describe("globals and policies", () => {
  it("uses a default only while the global is not set", async () => {
    const read = (globals) => query(orchestra.database.withGlobals(globals), "select global conductor");
    expect([await read({}), await read({ conductor: "Jo" }), await read({ conductor: null })]).toEqual([
      ["Marin"],
      ["Jo"],
      [],
    ]);
  });

  it("fails on a required link whose target is hidden, unless the step is optional", async () => {
    const guest = orchestra.database.withGlobals({ conductor: "Jo" });
    expect(await failure(query(guest, "select Stand { score: { text } }"))).toMatchObject({
      name: "CardinalityViolationError",
    });
    expect(await query(guest, "select Stand { text := .?>score.text }")).toEqual([{ text: null }]);
  });
});
