// A small crew with many ties and unset values, both in a database and as plain objects.
import fc from "fast-check";

export const schema = `module default {
  scalar type Rank extending enum<Cadet, Mate, Captain>;
  type Sailor {
    required number: int32 { constraint exclusive; }
    required watch: str;
    age: int32;
    rank: Rank;
    joined: datetime;
    weight: float32;
    pay: decimal;
    notes: json;
    multi skills: str;
    mentor: Sailor;
    multi friends: Sailor { years: int64; }
  }
}`;

export const VALUES = {
  watch: ["day", "night", "Dog"],
  age: [20, 30, 40],
  rank: ["Cadet", "Mate", "Captain"],
  joined: ["2020-01-01T00:00:00.000001+00:00", "2020-01-01T00:00:00.000002+00:00", "2023-06-01T12:00:00+00:00"],
  skills: ["rope", "sail", "star"],
};

const SIZE = 14;
const maybe = (values) => fc.constantFrom(null, ...values);
const numbers = Array.from({ length: SIZE }, (_, number) => number);

const sailor = fc.record({
  watch: fc.constantFrom(...VALUES.watch),
  age: maybe(VALUES.age),
  rank: maybe(VALUES.rank),
  joined: maybe(VALUES.joined),
  weight: maybe([70.1, 70.3]),
  pay: maybe(["0.100000000000000000000000000001", "0.100000000000000000000000000002"]),
  notes: maybe(["null", '{"a": 1}', '"text"']),
  skills: fc.subarray(VALUES.skills),
  mentor: fc.option(fc.constantFrom(...numbers), { freq: 3 }),
  friends: fc.subarray(numbers, { maxLength: 4 }),
});

const rows = fc.sample(fc.noBias(sailor), { seed: 7, numRuns: SIZE });

export const crew = rows.map((row, number) => ({ ...row, number }));
for (const each of crew) {
  Object.assign(each, { mentor: crew[each.mentor] ?? null, friends: each.friends.map((number) => crew[number]) });
}

const literal = (type, value) => (value === null ? "{}" : `<${type}>'${value}'`);
const among = (list) => `(select detached Sailor filter .number in <int32>{${list}})`;

export const seed = [
  ...rows.map(
    (row, number) => `insert Sailor {
      number := ${number}, watch := '${row.watch}', age := ${literal("int32", row.age)}, rank := ${literal("Rank", row.rank)},
      joined := ${literal("datetime", row.joined)}, weight := ${literal("float32", row.weight)}, pay := ${literal("decimal", row.pay)},
      notes := ${row.notes === null ? "{}" : `to_json('${row.notes}')`}, skills := <str>{${row.skills.map((skill) => `'${skill}'`)}} };`,
  ),
  ...rows.map(
    (row, number) => `update Sailor filter .number = ${number} set {
      mentor := assert_single(${among(row.mentor ?? "")}), friends := ${among(row.friends)} };`,
  ),
  `update Sailor filter .number = 0 set {
    friends := (select detached Sailor { @years := .number % 3 if .number % 4 > 0 else <int64>{} }) };`,
].join("\n");
crew[0].friends = [...crew];
