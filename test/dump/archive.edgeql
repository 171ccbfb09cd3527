insert Sample {
  text := "Quotes \" and \\ and\nlines \u2028 and 😀 for archivists",
  flag := false,
  small := 100,
  large := 9007199254740993,
  huge := -123456789012345678901234567890n,
  exact := 0.000000000000000000012345678901234567890n,
  short := 0.1,
  double := 1.7976931348623157e308,
  blob := b"\x00\xff01234567890123456789012345678901234567890123456789012345678901234567890123456789",
  document := to_json('{"2": 1.10, "1": [9007199254740993, null, "12"], "__proto__": {}}'),
  moment := <datetime>"0001-01-01T00:00:00.000001Z",
  day := <cal::local_date>"2024-02-29",
  clock := <cal::local_time>"23:59:59.999999",
  local := <cal::local_datetime>"9999-12-31T23:59:59.999999",
  span := <duration>"-100 hours -1.000001 seconds",
  relative := <cal::relative_duration>"1 year -2 days 3 minutes",
  days := <cal::date_duration>"14 months 3 days",
  mood := Mood.`Very cross`,
  moods := [Mood.`Very cross`, Mood.Calm],
  numbers := [1.50n, -10000n],
  pair := (-9223372036854775807, to_json("null"), <datetime>"2020-01-01T00:00:00.5Z"),
  points := [(name := "a", at := [<cal::local_date>"2000-01-01"]), (name := "", at := <array<cal::local_date>>[])],
  period := range(<datetime>"2020-01-01T00:00:00.000001Z", <datetime>{}),
  gaps := multirange([range(1, 3), range(9007199254740993, 9007199254740995)]),
  tags := { "b", "a" },
  notes := { to_json("null"), to_json("[1.0]") },
};
insert Sample {
  text := "",
  double := <float64>"NaN",
  short := <float32>"-inf",
  document := to_json("null"),
  moods := <array<Mood>>[],
  span := <duration>"0",
  days := <cal::date_duration>"0 days",
  period := range(<datetime>{}, empty := true),
};
insert Sample;

insert Person { name := "Ada", country := {} };
insert Guest {
  name := "Bo",
  mentor := (select detached Person { @since := <cal::local_date>"2001-02-03", @terms := to_json("null") } filter .name = "Ada"),
  likes := (select Sample { @weight := 0.10n } filter exists .text),
};
update Person filter .name = "Ada" set {
  stamp := 1,
  mentor := (select Guest filter .name = "Bo"),
  likes := Guest,
};
