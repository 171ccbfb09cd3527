// Writes the TypeScript module that has a function for each `.edgeql` file.
import { parameterUses } from "../../edgeql/parameters.js";
import { print, printType } from "../../edgeql/printer/index.js";
import { Names } from "../../schema/names.js";
import { byName, type QueryFile } from "../stored/queries.js";
import { ENCODERS, EXECUTOR, RUN } from "./runtime.js";
import { argumentType, exactPlaces, keyOf, pascalCase, passingOf, ResultTypes } from "./values.js";

export const HEADER = "// Written by `gelway generate` from the .edgeql files. Change those, and not this file.";

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch then this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

/** `top_rated` becomes `topRated`. A module that exports `then` could not be imported, so that counts as reserved. */
function functionName(file: string): string {
  const name = pascalCase(file).replace(/^./u, (first) => first.toLowerCase());
  return /^\p{ID_Start}/u.test(name) && !RESERVED.has(name) ? name : `_${name}`;
}

/** The same files and schema always give the same text. */
export function renderModule(queries: readonly QueryFile[]): string {
  const names = new Names(["Executor"]);
  const results = new ResultTypes(names);
  const functions = [...byName(queries, "function", functionName)].flatMap(([name, query]) =>
    renderFunction(name, query, names, results),
  );
  const passings = new Set<string>(queries.flatMap(({ parameters }) => parameters.map(({ type }) => passingOf(type))));
  const encoders = Object.entries(ENCODERS).flatMap(([passing, [, code]]) => (passings.has(passing) ? code : []));
  return `${[HEADER, EXECUTOR, ...functions, ...(queries.length > 0 ? [RUN] : []), ...encoders].join("\n\n")}\n`;
}

function renderFunction(name: string, query: QueryFile, names: Names, results: ResultTypes): string[] {
  const { cardinality, result, parameters } = query;
  const [argsName, resultName] = [names.claim(`${pascalCase(name)}Args`), names.claim(`${pascalCase(name)}Result`)];
  const resultType = results.set(result, cardinality, `${pascalCase(name)}Row`);
  const fallback = parameters.every(({ optional }) => optional) ? " = {}" : "";
  const signature = `db: Executor${parameters.length > 0 ? `, args: ${argsName}${fallback}` : ""}`;
  const call = `await db.queryJSON(text${parameters.length > 0 ? `, ${renderArguments(query)}` : ""})`;
  const places = exactPlaces(result, true);
  const rows = `$parse<${cardinality.multi ? `${resultName}[number]` : resultName}>(json${places ? `, ${places}` : ""})`;
  const single = cardinality.required ? `${rows}[0] as ${resultName}` : `${rows}[0] ?? null`;
  const members = parameters.map(({ name, type, optional }) => {
    return `  ${keyOf(name)}${optional ? `?: ${argumentType(type)} | null | undefined` : `: ${argumentType(type)}`};\n`;
  });
  return [
    ...(parameters.length > 0 ? [`export interface ${argsName} {\n${members.join("")}}`] : []),
    ...results.takeDeclarations(),
    `export type ${resultName} = ${resultType};`,
    [
      renderComment(query),
      `export async function ${name}(${signature}): Promise<${resultName}> {`,
      `  const text = \`${withTextParameters(query)
        .trim()
        .replace(/[\\`]|\$(?=\{)/g, "\\$&")}\`;`,
      `  const json = ${call};`,
      `  return ${cardinality.multi ? rows : single};`,
      "}",
    ].join("\n"),
  ];
}

function renderComment({ comment, path }: QueryFile): string {
  const lines = [...(comment ? [...comment.split("\n"), ""] : []), `From ${path}`];
  const safe = lines.map((line) => line.replaceAll("*/", "*\\/"));
  return safe.length === 1 ? `/** ${safe[0]} */` : `/**\n${safe.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
}

function renderArguments({ parameters }: QueryFile): string {
  const isPositional = parameters.every(({ name }) => /^\d+$/.test(name));
  const ordered = isPositional ? parameters.toSorted((a, b) => Number(a.name) - Number(b.name)) : parameters;
  const values = ordered.map(({ name, type, optional }) => {
    const key = keyOf(name);
    const given = (key === name ? `args.${name}` : `args[${key}]`) + (optional ? " ?? null" : "");
    const passing = passingOf(type);
    return (isPositional ? "" : `${key}: `) + (passing === "plain" ? given : `${ENCODERS[passing][0]}(${given})`);
  });
  return isPositional ? `[${values.join(", ")}]` : `{ ${values.join(", ")} }`;
}

/** The file's text, in which each parameter that is not passed as it is takes text and is cast from that. */
function withTextParameters({ text, script, parameters }: QueryFile): string {
  const uses = parameterUses(script).sort((a, b) => (b.cast?.span?.start ?? 0) - (a.cast?.span?.start ?? 0));
  return uses.reduce((changed, { parameter, cast }) => {
    const type = parameters.find(({ name }) => name === parameter.name)?.type;
    if (!type || !cast?.span || passingOf(type) === "plain") return changed;
    const source = (carrier: string) => `<${cast.modifier ? `${cast.modifier} ` : ""}${carrier}>${print(parameter)}`;
    const isText = passingOf(type) === "text";
    const value = isText ? source(type.kind === "array" ? "array<str>" : "str") : `std::to_json(${source("str")})`;
    const target = printType(cast.type);
    const converted =
      type.kind === "multirange"
        ? `std::multirange(<array<${target.replace("multirange", "range")}>>${value})`
        : `<${target}>${value}`;
    return changed.slice(0, cast.span.start) + converted + changed.slice(cast.span.end);
  }, text);
}
