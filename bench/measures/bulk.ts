// Writes of many rows in one mutation.
import { gelway } from "../contestants/index.ts";
import { seededPostgres } from "../harness/databases.ts";
import { ask } from "../harness/requests.ts";
import { inTurns, printTable } from "../harness/statistics.ts";

export async function bulk(): Promise<void> {
  const server = await gelway(await seededPostgres());
  let next = 1_000_000;
  const user = (number: number) => ({ number, name: `Bulk ${number}`, avatar: "none.webp" });
  const person = { given_name: "Bulk", family_name: "Extra", portrait: "none.webp" };
  const movie = (row: number) => ({
    ...{ title: "Bulk", year: 100_000, plot: "Untold.", poster: "none.webp" },
    director: { filter: { number: { eq: row } } },
    actors: [{ data: person }, { filter: { number: { eq: row } } }],
  });
  const mutations: Record<string, [string, (row: number) => object]> = {
    insert: ["($data: [InsertUser!]!) { insert_User(data: $data) { id } }", () => user(next++)],
    "upsert, half of it new": [
      "($data: [InsertUser!]!) { upsert_User(data: $data, on: number) { id } }",
      (row) => user(row % 2 === 0 ? row : next++),
    ],
    "nested insert": ["($data: [InsertMovie!]!) { insert_Movie(data: $data) { id actors { name } } }", movie],
  };
  const rows = [];
  for (const [name, [mutation, rowOf]] of Object.entries(mutations)) {
    const write = (count: number) => () =>
      ask(server, `mutation ${mutation}`, { data: Array.from({ length: count }, (_, row) => rowOf(row)) });
    const [few = 0, many = 0] = await inTurns(3, write(2_000), write(20_000));
    rows.push([name, few, many, many / few]);
  }
  printTable("Many rows in one mutation", ["Mutation", "2,000 rows, ms", "20,000 rows, ms", "Ratio"], rows);
}
