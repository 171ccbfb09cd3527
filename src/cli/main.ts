#!/usr/bin/env node
// The `gelway` program. A command's code is loaded only when it is called, so that each starts quickly.
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { useCompileCache } from "./compile-cache.js";
import { addDatabaseFlags, addProjectFlags, addServerFlags, collect, projectFlags, UsageError } from "./flags.js";

const { description, version } = createRequire(import.meta.url)("../../../package.json");

const program = new Command("gelway")
  .description(description)
  .version(version)
  .showHelpAfterError("Add --help to see how it is called.")
  .hook("preAction", useCompileCache)
  .exitOverride();

program
  .command("init")
  .description("write a small working project")
  .argument("[dir]", "its folder", ".")
  .action(async (folder) => (await import("./init.js")).runInit(folder));

addServerFlags(program.command("dev"))
  .description("serve on loopback with GraphiQL, as admin, and follow the project's files")
  .action(async (_, command) => (await import("./dev.js")).runDev(projectFlags(command)));

addServerFlags(program.command("serve"))
  .description("serve in production, where a caller has only what is granted")
  .action(async (_, command) => (await import("./serve.js")).runServe(projectFlags(command)));

addDatabaseFlags(program.command("query"))
  .description("run EdgeQL and print the result as JSON")
  .argument("[edgeql]", "the query; without it, standard input is read")
  .action(async (text, _, command) => (await import("./query.js")).runQuery(text, projectFlags(command)));

addDatabaseFlags(program.command("schema"))
  .description("print the GraphQL schema")
  .option("--role <name>", "as this role sees it", "admin")
  .action(async ({ role }, command) => (await import("./schema.js")).runSchema(role, projectFlags(command)));

addDatabaseFlags(program.command("dump"))
  .description("write all data to a file")
  .argument("<file>", "the dump to write")
  .action(async (file, _, command) => (await import("./dump.js")).runDump(file, projectFlags(command)));

addDatabaseFlags(program.command("restore"))
  .description("load a dump into an empty database")
  .argument("<file>", "the dump to read")
  .action(async (file, _, command) => (await import("./restore.js")).runRestore(file, projectFlags(command)));

addDatabaseFlags(program.command("generate"))
  .description("write a typed TypeScript function for each .edgeql file among the operations")
  .option("--out <file>", "where to write them (default: queries.ts in the folder of operations)")
  .option("--watch", "write them again whenever a query or the schema changes")
  .addOption(new Option("--check", "write nothing, and fail if the file is out of date").conflicts("watch"))
  .action(async (options, command) => (await import("./generate.js")).runGenerate(options, projectFlags(command)));

addProjectFlags(program.command("token"))
  .description("sign a token with auth.jwt.secret, for development")
  .option("--role <name>", "its role (default: auth.jwt.defaultRole)")
  .option("--claim <name=value>", "a claim, as text or as JSON; may be repeated", collect)
  .option("--expires <duration>", "how long it lasts, such as 15m or 7d", "1d")
  .action(async (request, command) => (await import("./token.js")).runToken(request, projectFlags(command)));

const migration = program.command("migration").description("make reviewed changes to the embedded database's schema");

addDatabaseFlags(migration.command("create"))
  .description("write the migration that leads to the schema files")
  .option("--rename <old=new>", "a type or pointer was renamed: Film=Movie, Movie.name=title", collect)
  .option("--drop <name>", "a type or pointer goes, with its data", collect)
  .option("--fill <pointer=edgeql>", "the value for the objects that have none", collect)
  .option("--convert <pointer=edgeql>", "each object's new value", collect)
  .option("--before <file>", "EdgeQL to run on the old schema", collect)
  .option("--after <file>", "EdgeQL to run on the new schema", collect)
  .action(async (answers, command) => (await import("./migration.js")).runCreate(answers, projectFlags(command)));

addDatabaseFlags(migration.command("apply"))
  .description("apply the migrations that the database lacks")
  .action(async (_, command) => (await import("./migration.js")).runApply(projectFlags(command)));

addDatabaseFlags(migration.command("status"))
  .description("list the applied and the pending migrations")
  .action(async (_, command) => (await import("./migration.js")).runStatus(projectFlags(command)));

// A reader such as `head` may leave early.
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw error;
});
// Deployment tools often write a variable that is not set as an empty one.
for (const [name, value] of Object.entries(process.env))
  if (name.startsWith("GELWAY_") && !value) delete process.env[name];

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    (await import("./failure.js")).reportFailure(error);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
