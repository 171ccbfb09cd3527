import { spawnSync } from "node:child_process";
import { chmodSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { gelway, PROGRAM, ROOT, saveFiles, writeProject } from "../support/project.js";

/** Runs one of the project's tools, and expects it to succeed. */
function run(cwd: string, tool: string, ...args: string[]) {
  const env = { ...process.env, PATH: [join(cwd, "bin"), process.env.PATH].join(delimiter) };
  const { status, stdout, stderr } = spawnSync(join(ROOT, "node_modules/.bin", tool), args, {
    cwd,
    env,
    encoding: "utf8",
  });
  expect(status, stdout + stderr).toBe(0);
}

test("the example's generated types are as `npm run codegen` writes them, and it compiles under strict", () => {
  run(ROOT, "graphql-codegen", "--check");
  run(ROOT, "tsc", "--project", "examples/bookshelf");
});

test("the codegen.yml that init writes gives real types, with no server running", async () => {
  const folder = writeProject({ "bin/gelway": `#!/bin/sh\nexec "${process.execPath}" "${PROGRAM}" "$@"\n` });
  chmodSync(join(folder, "bin/gelway"), 0o755);
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  await gelway(folder, ["init"]);
  saveFiles(folder, {
    "dbschema/odd.gel": "module default { type Odd { required big: int64; required blob: bytes; loose: json; } }",
    "src/app.ts": `
      import type { ResultOf } from "@graphql-typed-document-node/core";
      import { graphql } from "./generated";
      const query = graphql(\`query Odds { Odd { big blob loose } }\`);
      type Odd = NonNullable<ResultOf<typeof query>["Odd"]>[number];
      export const good: Odd = { big: 1, blob: "AA==", loose: [] };
      // @ts-expect-error An int64 comes as a number.
      export const bad: Odd = { ...good, big: "1" };
      // @ts-expect-error JSON must be looked at before it is used.
      good.loose.length;`,
  });
  run(folder, "graphql-codegen");
  run(folder, "tsc", "--strict", "--noEmit", "--skipLibCheck", "--module", "preserve", "src/app.ts");
});
