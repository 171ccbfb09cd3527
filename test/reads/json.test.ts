import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson, stringifyJson } from "../../schema/json.js";

test("any number is written back as it was read, wherever it stands", () => {
  const number = fc.stringMatching(/^-?(0|[1-9][0-9]{0,25})(\.0{0,8}[0-9]{1,25})?([eE][-+]?[0-9]{1,3})?$/);
  const survives = (text, around) => {
    expect(stringifyJson(parseJson(around.replace("#", text)))).toBe(around.replace("#", text));
  };
  fc.assert(fc.property(number, fc.constantFrom("#", "[#]", '{"a":#}', '["x",#]'), survives), {
    seed: 1,
    numRuns: 2000,
  });
});

test("the exact parser agrees with JSON.parse on all else", () => {
  const agrees = (value, indent) => {
    const text = JSON.stringify(value, null, indent);
    expect(parseJson(`[1.0, ${text}]`)[1]).toEqual(JSON.parse(text));
  };
  fc.assert(fc.property(fc.jsonValue({ stringUnit: "binary-ascii" }), fc.nat(2), agrees), { seed: 2, numRuns: 300 });
});

test("a key named __proto__ stays a key", () => {
  const text = '{"__proto__":{"polluted":1.0}}';
  expect(parseJson(text).polluted).toBeUndefined();
  expect(stringifyJson(parseJson(text))).toBe(text);
});
