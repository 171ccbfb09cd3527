export const SCHEMA = `module default {
  scalar type Stage extending enum<'seed', 'in-flower'>;
  type Bed { required name: str { constraint exclusive } multi plants: Plant { row: int16 } }
  type Plant {
    required name: str { constraint exclusive }
    stage: Stage;
    height: decimal;
    sown: datetime;
    multi tags: str;
  }
}`;

export const SEED = `
  insert Plant { name := 'pea', stage := Stage.seed, height := 0.100000000000000000000000000001n, tags := {'green'} };
  insert Plant { name := 'rose', stage := <Stage>'in-flower', height := 1.5n };
  insert Plant { name := 'yew' };
  insert Bed { name := 'south', plants := (select Plant { @row := <int16>2 } filter .name = 'rose') };`;

export const QUERIES = {
  "tallest.edgeql": `# The tallest plants, \`tallest\` first. */ \${not} code
select Plant { name, stage, height, tags } order by .height desc empty last limit <optional int32>$count`,
  "plant_named.edgeql": "select Plant { name, stage, height, tags } filter .name = <str>$name",
  "beds/bed-plan.edgeql":
    "select Bed { name, plants: { name, @row } } filter .name in array_unpack(<array<str>>$names)",
  "sow.edgeql": `select (insert Plant { name := <str>$name, sown := <optional datetime>$at, stage := <optional Stage>$stage })
    { name, sown, stage }`,
  "sum.edgeql": "select <bigint>$0 + <int64>$1",
  "echo.edgeql": `select {
    days := <array<cal::local_date>>$days,
    pair := <tuple<n: int32, at: duration>>$pair,
    span := <range<int32>>$span,
    doc := <json>$doc,
    size := len(<bytes>$blob),
    digit := re_test(r'\\d', 'a1'),
  }`,
  "later.edgeql": "# Nothing here yet.\n",
};
