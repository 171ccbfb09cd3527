// How long it takes until there is an API.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GELWAY, launch, scratchFolder } from "../harness/processes.ts";
import { median, milliseconds, printTable } from "../harness/statistics.ts";

export async function start(): Promise<void> {
  const cwd = scratchFolder();
  execFileSync(process.execPath, [GELWAY, "init"], { cwd, stdio: "ignore" });
  const starts = [];
  for (let turn = 0; turn < 6; turn++) {
    const began = performance.now();
    const server = await launch({ args: [GELWAY, "dev"], cwd, readyPath: "/readyz" });
    starts.push(performance.now() - began);
    await server.stop();
  }
  const schema = manyTypes(300);
  const printing = await milliseconds(async () => {
    execFileSync(process.execPath, [GELWAY, "schema", "--schema", schema], { stdio: "ignore" });
  });
  printTable(
    "Starting",
    ["What", "ms"],
    [
      ["`gelway dev` on a new project, first start", starts[0] ?? 0],
      ["A later start", median(starts.slice(1))],
      ["`gelway schema` for 300 types, whole command", printing],
    ],
  );
}

function manyTypes(count: number): string {
  const folder = join(scratchFolder(), "dbschema");
  const types = Array.from(
    { length: count },
    (_, index) => `type Kind${index} {
      required code: str { constraint exclusive; }
      amount: int64; noted: datetime; active: bool;
      next: Kind${(index + 1) % count}; multi others: Kind${(index + 7) % count};
    }`,
  );
  mkdirSync(folder);
  writeFileSync(join(folder, "default.gel"), `module default {\n${types.join("\n")}\n}`);
  return folder;
}
