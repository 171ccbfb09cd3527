import { InvalidValueError } from "gel";
import { useLibrary } from "./library.js";

const { table } = useLibrary();

table("strings follow Unicode", [
  ["(str_lower('ÉΩI'), str_upper('éßi'), str_title('élan vital'), len('é😀'))", ["éωi", "ÉßI", "Élan Vital", 2]],
  ["('École' ilike 'éc%', 'École' like 'éc%', str_lower('É') not ilike str_upper('é'))", [true, false, false]],
  [String.raw`(re_test(r'^\w+$', 'żółć'), re_test('(?i)É', 'é'))`, [true, true]],
  ["(re_match('(a)|(b)', 'b'), re_replace('a', 'x', 'banana', flags := 'g'))", [["", "b"], "bxnxnx"]],
  ["re_match('x', 'b')"],
  ["re_match_all('[0-9]+', 'a1b22')", ["1"], ["22"]],
  ["re_test('(', 'a')", InvalidValueError],
  ["(str_split('a,,b', ','), str_split('ab', ''), str_split('', ','))", [["a", "", "b"], ["a", "b"], []]],
  ["(str_pad_start('7', 3, '0'), str_trim('xax', 'x'), find('abc', 'z'), contains('abc', ''))", ["007", "a", -1, true]],
]);

table("arrays", [
  ["(array_get([1, 2], -1), array_get([1, 2], 5, default := 0), find([5, 6, 5], 5, 1))", [2, 0, 2]],
  ["array_get([1], -2)"],
  [
    "(array_set([1, 2], -1, 9), array_insert([1, 2], 2, 9), array_insert([1, 2], -2, 9))",
    [
      [1, 9],
      [1, 2, 9],
      [9, 1, 2],
    ],
  ],
  ["array_set([1], 1, 9)", InvalidValueError],
  ["(array_fill('a', 2), array_replace([1, 2, 1], 1, 3), array_join(['a', 'b'], '-'))", [["a", "a"], [3, 2, 3], "a-b"]],
  ["(contains([(1, 'a')], (1, 'a')), contains([[1], [2]], [3]))", [true, false]],
]);

table("JSON", [
  [`(json_get(to_json('{"a": [1, 2]}'), 'a', '1'), json_get(to_json('{}'), 'a', default := <json>0))`, [2, 0]],
  [`json_set(to_json('{"a": 1}'), 'b', value := <json>2)`, { a: 1, b: 2 }],
  [`json_set(to_json('{"a": 1}'), 'a', value := <json>{}, empty_treatment := JsonEmpty.DeleteKey)`, {}],
  [`json_set(to_json('{"a": 1}'), 'a', value := <json>{})`],
  [`json_object_pack(json_object_unpack(to_json('{"a": null, "b": [1]}')))`, { a: null, b: [1] }],
  ["json_array_unpack(to_json('{}'))", InvalidValueError],
  ["(<json>'a' ++ <json>'b', <json>[1] ++ <json>[2])", ["ab", [1, 2]]],
  ["<json>1 ++ <json>2", InvalidValueError],
]);

table("bytes and bits", [
  [String.raw`enc::base64_encode(b'\xfb\xff', alphabet := enc::Base64Alphabet.urlsafe, padding := false)`, "-_8"],
  ["to_str(enc::base64_decode('YQ', padding := false))", "a"],
  ["find(enc::base64_encode(to_bytes(str_repeat('a', 99))), '\\n')", -1],
  ["to_bytes(str_repeat('a', 58))", `${"YWFh".repeat(19)}\nYQ==`],
  [
    String.raw`(to_int16(b'\xff\xfe', Endian.Big), to_int32(to_bytes(<int32>-9, Endian.Little), Endian.Little))`,
    [-2, -9],
  ],
  ["to_uuid(b'short')", InvalidValueError],
  ["(bit_lshift(1, 64), bit_rshift(-8, 99), bit_count(<int16>-1), bit_xor(6, 3))", [0, -1, 16, 5]],
  ["((<str>uuid_generate_v1mc())[14], (<str>uuid_generate_v4())[14])", ["1", "4"]],
]);

table("aggregates of nothing", [
  ["(sum(<int64>{}), all(<bool>{}), any(<bool>{}), json_object_pack(<tuple<str, json>>{}))", [0, true, false, {}]],
  ["(math::mean({1, 2}), math::var({1, 3}), math::stddev_pop({1n, 3n}))", [1.5, 2, 1]],
  ["math::mean(<int64>{})", InvalidValueError],
  ["math::stddev(1)", InvalidValueError],
]);

const NOON = "<datetime>'2024-01-31T12:00Z'";

table("dates and times are computed in UTC", [
  [`${NOON} + <cal::relative_duration>'P1M'`, "2024-02-29T12:00:00+00:00"],
  [`${NOON} - <datetime>'2024-01-01T00:00:00.000001Z'`, "PT731H59M59.999999S"],
  [`(datetime_get(${NOON}, 'hour'), datetime_truncate(${NOON}, 'quarters'))`, [12, "2024-01-01T00:00:00+00:00"]],
  [`datetime_get(${NOON}, 'fortnight')`, InvalidValueError],
  [`${NOON} + <cal::relative_duration>'P8000Y'`, InvalidValueError],
  [`(cal::to_local_date(${NOON}, 'Pacific/Auckland'), to_str(${NOON}, 'HH24:MI TZH'))`, ["2024-02-01", "12:00 +00"]],
  ["to_datetime(2024, 7, 1, 12, 0, 0.5, 'Europe/Paris')", "2024-07-01T10:00:00.5+00:00"],
  ["to_datetime('1/2/2024 +02', 'DD/MM/YYYY TZH')", "2024-01-31T22:00:00+00:00"],
  ["to_datetime('1/2/2024', 'DD/MM/YYYY TZH')", InvalidValueError],
  ["cal::to_local_date('1/2/2024', 'DD/MM/YYYY')", "2024-02-01"],
  ["<cal::local_date>'2024-03-01' - <cal::local_date>'2024-01-01'", "P60D"],
  ["to_duration(hours := 25, microseconds := 1)", "PT25H0.000001S"],
]);

table("ranges", [
  ["range(1, 5, inc_upper := true)", { lower: 1, inc_lower: true, upper: 6, inc_upper: false }],
  ["range(<float64>{}, empty := true)", { empty: true }],
  ["range(1, 2, empty := true)", InvalidValueError],
  ["range_unpack(range(0.0, 0.3, inc_lower := false, inc_upper := true), 0.1)", 0.1, 0.2, 0.3],
  ["range_unpack(range(<cal::local_date>'2024-02-28', <cal::local_date>'2024-03-01'))", "2024-02-28", "2024-02-29"],
  ["range_unpack(range(1))", InvalidValueError],
  ["range_get_upper(multirange_unpack(multirange([range(1, 3), range(2, 4), range(8, 9)])))", 4, 9],
  ["(contains(range(1, 5), 5), overlaps(range(1, 5), range(4)), adjacent(range(1, 5), range(5)))", [false, true, true]],
]);
