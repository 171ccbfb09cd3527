import fc from "fast-check";
import { GelError } from "gel";
import { describe, expect, it } from "vitest";
import { createChecker } from "../../database/embedded/check/checker.js";
import { lowerStatement } from "../../database/embedded/lower/statement.js";
import { buildModel } from "../../database/embedded/model/build.js";
import { parseScript } from "../../edgeql/parser/index.js";
import { failure } from "../edgeql/support.js";
import { SCHEMA } from "./orchestra.js";

const checker = createChecker(buildModel([{ text: SCHEMA }]));

const queryFault = (text: string) => failure(() => checker.describe(parseScript(text)));

describe("a faulty query", () => {
  it.each([
    ["select Playr", "Playr", "Player"],
    ["select Player { yaers }", "yaers", "years"],
    ["select Player.works@chiar", "chiar", "chair"],
    ["select Section.Bras", "Bras", "Brass"],
    ["select global conducter", "conducter", "conductor"],
    ["select or_nome('')", "or_nome", "or_none"],
    ["insert Work { titel := '' }", "titel", "title"],
  ])("%s shows the place and suggests a name", (text, at, meant) => {
    expect(queryFault(text)).toMatchObject({
      name: "InvalidReferenceError",
      at: expect.stringContaining(at),
      hint: `did you mean '${meant}'?`,
    });
  });

  it.each([
    ["select schema::ObjectType", "schema::ObjectType"],
    ["select Player.__type__.id", "schema reflection"],
    ["select Player { __type__ }", "schema reflection"],
    ["select sys::get_version()", "sys::get_version"],
    ["select sequence_reset(introspect Ticket)", "sequence_reset"],
  ])("%s is refused by name", (text, construct) => {
    expect(queryFault(text)).toMatchObject({
      name: "UnsupportedFeatureError",
      reason: expect.stringContaining(construct),
    });
  });

  it("is one of Gel's errors, whatever its words are swapped for", () => {
    const queries = [
      "select Player { name , w := ( select .works { title , @chair } filter .minutes > 1 order by .title limit 1 ) }",
      "with x := {} , y := [ ] for p in Player union ( p.name ?? x , y if exists p.teacher else [ 1 ] )",
      "insert Work { title := 'a' , minutes := count ( Player ) } unless conflict on .title else ( update Work set { minutes := 1 } )",
      "select ( group Player using k := .years // 10 by k , .section ) { key : { k } , n := array_agg ( .elements { * } ) }",
      "select ( <json> Veteran { decades } , Named [ is Soloist ] .<teacher , { a := Player.__type__ } , Section.Brass is str )",
    ].map((text) => text.split(" "));
    const swaps = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...queries.flat())), { minLength: 1, maxLength: 2 });
    const property = fc.property(fc.constantFrom(...queries), swaps, (words, changes) => {
      const text = changes.reduce((all, [at, word]) => all.with(at % all.length, word), words).join(" ");
      try {
        for (const statement of parseScript(text)) {
          lowerStatement(checker.statement(statement).query, {
            rules: checker.rules,
            applyPolicies: true,
            output: "json",
          });
        }
      } catch (error) {
        expect(error, text).toBeInstanceOf(GelError);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 3000 });
  });
});

describe("a query's description", () => {
  it("has its parameters, its result and the types that it reads", () => {
    const description = checker.describe(
      parseScript("select Work { n := count(.players) } filter .title = <str>$title"),
    );
    expect(description).toEqual({
      parameters: [{ name: "title", type: { kind: "scalar", name: "std::str" }, optional: false }],
      result: {
        kind: "shape",
        fields: [{ name: "n", type: { kind: "scalar", name: "std::int64" }, required: true, multi: false }],
      },
      cardinality: { required: false, multi: false },
      writes: false,
      reads: ["default::Player", "default::Soloist", "default::Work"],
    });
  });
});
