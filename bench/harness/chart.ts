// The chart of the docs: each contestant's share of the floor, as bars.

const COLOURS = ["#2456d6", "#7fa1f2", "#d68a24", "#2b9b74", "#8b8f98"];
const [LEFT, FULL, BAR, GAP, TOP] = [100, 520, 13, 14, 64];

export function barChart<Group extends string>(
  groups: readonly Group[],
  series: readonly string[],
  share: (group: Group, name: string) => number,
): string {
  const groupHeight = series.length * BAR + GAP;
  const height = TOP + groups.length * groupHeight;
  const text = (x: number, y: number, content: string) => `<text x="${x}" y="${y}">${content}</text>`;
  const box = (x: number, y: number, width: number, index: number) =>
    `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${BAR - 2}" fill="${COLOURS[index]}"/>`;
  const legend = series.map((name, index) => box(10 + index * 140, 14, 11, index) + text(26 + index * 140, 24, name));
  const bars = groups.flatMap((group, row) => [
    text(10, TOP + row * groupHeight + (series.length * BAR) / 2, group),
    ...series.map((name, index) => {
      const [y, value] = [TOP + row * groupHeight + index * BAR, share(group, name)];
      return box(LEFT, y, value * FULL, index) + text(Math.round(LEFT + value * FULL + 4), y + 10, value.toFixed(2));
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 ${height}" font-family="sans-serif" font-size="12">`,
    "<title>Requests a second, as a share of hand-written SQL</title>",
    `<rect width="760" height="${height}" fill="white"/>`,
    `<path d="M${LEFT + FULL} ${TOP - 8}V${height - 6}" stroke="#444" stroke-dasharray="3"/>`,
    text(LEFT + FULL - 48, TOP - 14, "hand-written SQL"),
    ...legend,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
