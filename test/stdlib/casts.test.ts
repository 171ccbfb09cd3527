import { InvalidValueError, NumericOutOfRangeError, QueryError } from "gel";
import { useLibrary } from "./library.js";

const { table } = useLibrary();

table("text is read strictly", [
  ["(<bool>' TRUE ', <int16>'-5', <float64>'1e3', <Size>'large')", [true, -5, 1000, "large"]],
  ["<bool>'t'", InvalidValueError],
  ["<int64>'1.0'", InvalidValueError],
  ["<int16>'40000'", NumericOutOfRangeError],
  ["<bigint>'1.5'", InvalidValueError],
  ["<decimal>'NaN'", InvalidValueError],
  ["<Size>('hu' ++ 'ge')", InvalidValueError],
  ["<uuid>'nope'", InvalidValueError],
  ["<datetime>'2020-01-01T00:00'", InvalidValueError],
  ["<datetime>'0001-01-01T00:00+01'", InvalidValueError],
  ["<cal::local_datetime>'2020-01-01T00:00Z'", InvalidValueError],
  ["<cal::local_date>'today'", InvalidValueError],
  ["<cal::local_date>'2021-02-29'", InvalidValueError],
  ["<cal::local_time>'24:00'", InvalidValueError],
  ["<duration>'1 day'", InvalidValueError],
  ["<duration>'1 month -30 days'", InvalidValueError],
  ["<cal::date_duration>'1 hour'", InvalidValueError],
  ["<bool>1", QueryError],
]);

const FORMS = [
  ["<datetime>'20200131 2330+0200'", "2020-01-31T21:30:00+00:00"],
  ["<datetime>'0001-01-01T00:00:00.120Z'", "0001-01-01T00:00:00.12+00:00"],
  ["<cal::local_datetime>'2020-01-31T23:30'", "2020-01-31T23:30:00"],
  ["<cal::local_date>'20200131'", "2020-01-31"],
  ["<cal::local_time>'23:30:01.50'", "23:30:01.5"],
  ["<duration>'-50 hours -1.5 seconds'", "PT-50H-1.5S"],
  ["<cal::relative_duration>'14 months 3 days 4 hours'", "P1Y2M3DT4H"],
  ["<cal::date_duration>'2 weeks'", "P14D"],
];

table(
  "a time has one text: in output, as a string, as JSON, and inside collections",
  FORMS.map(([value, text]) => [
    `(with v := ${value} select { plain := v, text := <str>v, json := <json>v, nested := [(a := v)], taken := [(v,)][0].0 })`,
    { plain: text, text, json: text, nested: [{ a: text }], taken: text },
  ]),
);

table("a duration of nothing has the unit of its type", [
  ["(<duration>'0 hours', <cal::date_duration>'0 days')", ["PT0S", "P0D"]],
]);

table("numbers convert as Postgres rounds them", [
  ["(<int64>2.5, <int64>3.5, <int64>2.5n, <bigint>-2.5n)", [2, 4, 3, -3]],
  ["(<str>1.50n, <str>1e100, <str><float32>0.1)", ["1.50", "1e+100", "0.1"]],
  ["[<float64>'NaN', <float64>'-inf']", ["NaN", "-Infinity"]],
  ["<decimal><float64>'inf'", InvalidValueError],
]);

table("JSON must be of the right kind, and its null is the empty set", [
  [
    `(<str>to_json('"a"'), <bool>to_json('true'), <Size>to_json('"small"'), to_str(<bytes>to_json('"YQ=="')))`,
    ["a", true, "small", "a"],
  ],
  ["<str><int64>to_json('9007199254740993')", "9007199254740993"],
  ["<str>to_json('null')"],
  ["<array<int64>>to_json('null')"],
  ["<tuple<int64>>to_json('null')"],
  ["<str>to_json('1')", InvalidValueError],
  [`<int64>to_json('"1"')`, InvalidValueError],
  [`<Size>to_json('"huge"')`, InvalidValueError],
]);

table("collections are cast element by element", [
  ["<array<int64>>['1', '2']", [1, 2]],
  ["<tuple<a: str, b: array<float64>>>(1, ['2.5'])", { a: "1", b: [2.5] }],
  ["<range<float64>>range(1, 3)", { lower: 1, inc_lower: true, upper: 3, inc_upper: false }],
  [`<array<tuple<n: int64, s: Size>>>to_json('[{"s": "large", "n": 1}]')`, [{ n: 1, s: "large" }]],
  ["<array<array<int64>>>to_json('[[1], [], [2, 3]]')", [[1], [], [2, 3]]],
  ["<array<json>>to_json('[null]')", [null]],
  ["to_str(<json>[(b := 1, a := ('x', (c := true)))])", '[{"a": ["x", {"c": true}], "b": 1}]'],
  ["<array<int64>>to_json('[1, null]')", InvalidValueError],
  ["<tuple<int64, int64>>to_json('[1]')", InvalidValueError],
  [`<range<int64>>to_json('{"lower": 1}')`, InvalidValueError],
  [`<range<int64>>to_json('{"empty": true, "other": null}')`, InvalidValueError],
]);
