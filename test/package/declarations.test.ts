import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { blocks } from "../support/docs.js";
import { ROOT, saveFiles, writeProject } from "../support/project.js";

/** What the manual says in tables and prose. Each export must have a type that the package lets a program name. */
const PROGRAM = `
  import express from "express";
  import { createGateway, defineConfig, edgeql, openDatabase } from "gelway";
  import { useReadinessCheck } from "graphql-yoga";
  import { pino } from "pino";

  export const database = await openDatabase({ gel: process.env.GEL_DSN });
  export const view = database.withGlobals({ user: "ann" }).withOptions({ config: { apply_access_policies: false } });
  export const catalog = await view.catalog();
  export const query = edgeql\`select \${1}\`;
  export const config = defineConfig({
    ${blocks("embedding", "ts")[1]}
    plugins: [
      useReadinessCheck({ check: () => true }),
      { onExecute: ({ args: { contextValue } }) => console.log(contextValue.role, contextValue.claims.sub) },
    ],
    extend: {
      typeDefs: "extend type Query { person(id: ID!): Person }",
      resolvers: { Query: { person: (_, __, { loaders, request }) => loaders.Person.load(\`\${request.headers.get("id")}\`) } },
    },
  });
  export const gateway = await createGateway({ database, config, logger: pino() });
  express().use("/api", gateway);
  // @ts-expect-error
  database.describe("select 1");
  // @ts-expect-error
  await openDatabase({ exclusive: true });
`;

test("the manual's programs compile against the package's declarations", () => {
  // These are on in what `tsc --init` writes.
  const flags = ["strict", "exactOptionalPropertyTypes", "declaration", "skipLibCheck"].map((flag) => [flag, true]);
  const compilerOptions = { ...Object.fromEntries(flags), module: "nodenext", types: ["node"] };
  const folder = writeProject();
  const project = join(folder, "project");
  const extension = blocks("extending", "js")[0].replace(/^export default (.*);/s, "export default defineConfig($1);");
  saveFiles(project, {
    "package.json": '{"type": "module"}',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "node_modules/gelway/package.json": readFileSync(join(ROOT, "package.json")),
    "gelway.config.ts": blocks("configuration", "ts")[0],
    "server.ts": blocks("embedding", "ts")[0],
    "extension.ts": `import { defineConfig } from "gelway";\n${extension}`,
    "yoga.ts": blocks("extending", "ts")[0].replace("export ", ""),
    "program.ts": PROGRAM,
  });
  // A copy, since a link would let the compiler reach past the package's exports.
  const filter = (path: string) => !path.endsWith(".js");
  cpSync(join(ROOT, "dist"), join(project, "node_modules/gelway/dist"), { recursive: true, filter });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const { status, stdout } = spawnSync(join(ROOT, "node_modules/.bin/tsc"), { cwd: project, encoding: "utf8" });
  expect(stdout).toBe("");
  expect(status).toBe(0);
});
