import { expect, test } from "vitest";
import { useLibrary } from "./library.js";

const { select, table } = useLibrary(
  `using extension pg_trgm;
  using extension pg_unaccent;
  using extension pgcrypto;
  module default {
    type Recipe {
      required name: str;
      method: str;
      index fts::index on ((
        fts::with_options(.name, language := fts::Language.eng, weight_category := fts::Weight.A),
        fts::with_options(.method, language := fts::Language.eng, weight_category := fts::Weight.B),
      ));
    }
  }`,
  `insert Recipe { name := 'Roast onions', method := 'Bake them with olive oil' };
  insert Recipe { name := 'Soup', method := 'Fry an onion in oil—slowly—and add one “olive”' };
  insert Recipe { name := 'Baked apples' };`,
);

const found = (query) => select("fts::search(Recipe, <str>$query).object.name", { query });

test.each([
  ["bakes", ["Baked apples", "Roast onions"]],
  ["soup apple", ["Baked apples", "Soup"]],
  ["onion AND baking", ["Roast onions"]],
  ['"olive oil"', ["Roast onions"]],
  ['"olive oil" OR apples', ["Baked apples", "Roast onions"]],
  ["onion -roast", ["Soup"]],
  ["slowly AND olive", ["Soup"]],
  ["the", []],
  ["", []],
])("a search for %j finds %j", async (query, names) => {
  expect((await found(query)).toSorted()).toEqual(names);
});

test("a match in a heavier field ranks higher, and weights can turn that round", async () => {
  const best = (options) =>
    select(
      `(with hit := fts::search(Recipe, 'onion' ${options}) select hit order by hit.score desc limit 1).object.name`,
    );
  expect(await best("")).toEqual(["Roast onions"]);
  expect(await best(", weights := [0.1, 1]")).toEqual(["Soup"]);
});

table("extensions", [
  ["(ext::pg_trgm::similarity('Слово', 'слово'), ext::pg_trgm::similar('word', 'xyz'))", [1, false]],
  ["ext::pg_trgm::word_similar('onion', 'roast onions')", true],
  ["ext::pg_unaccent::unaccent('Crème brûlée')", "Creme brulee"],
  ["ext::pgcrypto::digest('abc', 'sha256')", "ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0="],
  [
    "(with hash := ext::pgcrypto::crypt('secret', ext::pgcrypto::gen_salt()) select ext::pgcrypto::crypt('secret', hash) = hash)",
    true,
  ],
]);
