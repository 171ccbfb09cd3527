// What a role is granted: as the configuration writes it, and with its rules parsed and its names checked.
import type { CatalogPointer } from "../edgeql/catalog.js";
import { parameterUses } from "../edgeql/parameters.js";
import { parseExpression } from "../edgeql/parser/index.js";
import { isStatement, mapChildren } from "../edgeql/traverse.js";
import type { Expression } from "../edgeql/tree.js";
import type { ObjectView, RoleView } from "./view.js";

type Rules = Readonly<Record<string, string>>;

/** A role of the configuration, with what it `extends` merged in. Types and fields go by their GraphQL names. */
export interface RoleConfig {
  readonly types?: Readonly<Record<string, boolean | TypeConfig>>;
  readonly functions?: readonly string[];
}

export interface TypeConfig {
  readonly select?: boolean | { readonly fields?: readonly string[]; readonly where?: string; readonly mask?: Rules };
  readonly insert?: boolean | { readonly fields?: readonly string[]; readonly check?: string; readonly set?: Rules };
  readonly update?: boolean | ActionConfig;
  readonly delete?: boolean | { readonly where?: string };
}

interface ActionConfig {
  readonly fields?: readonly string[];
  readonly where?: string;
  readonly check?: string;
  readonly set?: Rules;
}

export interface Grants {
  readonly types: ReadonlyMap<string, TypeGrant>;
  readonly functions: ReadonlySet<string>;
  /** Each rule with its place, so that the database can be asked whether it compiles. */
  readonly rules: readonly GrantedRule[];
}

type Action = "select" | "insert" | "update" | "delete";
export type TypeGrant = { readonly [Name in Action]?: Grant };

/** Rules are EdgeQL on the object, which is their subject. An empty result denies. */
export interface Grant {
  /** Without it, every field. */
  readonly fields?: ReadonlySet<string>;
  readonly where?: Expression;
  readonly check?: Expression;
  readonly mask?: ReadonlyMap<string, Expression>;
  readonly set?: ReadonlyMap<string, Expression>;
}

export interface GrantedRule {
  readonly path: readonly string[];
  /** In the view of `admin`. */
  readonly view: ObjectView;
  readonly expression: Expression;
  readonly action: Action;
  /** For a value of `set`: the pointer that takes it. Any other rule is a condition. */
  readonly sets?: CatalogPointer;
}

export const EVERYTHING: TypeGrant = { select: {}, insert: {}, update: {}, delete: {} };

/** A mistake in a role. `path` leads to its key, and `candidates` are the names that `unknown` could have been. */
export class GrantError extends Error {
  override readonly name = "GrantError";

  constructor(
    message: string,
    readonly path: readonly string[],
    readonly unknown?: string,
    readonly candidates: readonly string[] = [],
  ) {
    super(message);
  }
}

export function readGrants(config: RoleConfig, whole: RoleView): Grants {
  const rules: GrantedRule[] = [];
  const types = new Map<string, TypeGrant>();
  for (const [name, granted] of Object.entries(config.types ?? {})) {
    const view = grantable(name, whole);
    const grant: { [Name in Action]?: Grant } = {};
    for (const action of ["select", "insert", "update", "delete"] as const) {
      const given = typeof granted === "boolean" ? granted : granted[action];
      if (given) grant[action] = given === true ? {} : readGrant(given, view, action, rules);
    }
    if (Object.keys(grant).length > 0) types.set(name, grant);
  }
  for (const name of config.functions ?? []) {
    if (whole.functions.has(name)) continue;
    throw new GrantError(`the schema has no function ${name}`, ["functions"], name, [...whole.functions.keys()]);
  }
  return { types, functions: new Set(config.functions), rules };
}

function grantable(name: string, whole: RoleView): ObjectView {
  const view = whole.types.get(name);
  if (view?.exact) return view;
  if (view) {
    const subtypes = view.concrete.map((subtype) => subtype.name).join(", ");
    throw new GrantError(`${name} is abstract: grant its concrete subtypes (${subtypes})`, ["types", name]);
  }
  const candidates = [...whole.types.values()].filter((type) => type.exact).map((type) => type.name);
  throw new GrantError(`the schema has no type or alias ${name}`, ["types", name], name, candidates);
}

function readGrant(
  config: ActionConfig & { readonly mask?: Rules },
  view: ObjectView,
  action: Action,
  rules: GrantedRule[],
): Grant {
  const path = ["types", view.name, action];
  const pointer = (name: string, ...keys: string[]) => {
    const found = view.pointers.get(name);
    if (found) return found.source;
    throw new GrantError(`${view.name} has no field ${name}`, [...path, ...keys], name, [...view.pointers.keys()]);
  };
  const rule = (text: string, keys: readonly string[], sets?: CatalogPointer) => {
    const expression = parseRule(text, [...path, ...keys]);
    if (startsFrom(expression, view.source.name)) {
      const message = `a path from ${view.name} speaks of all its objects: start with a dot, as in .id, to speak of this one`;
      throw new GrantError(message, [...path, ...keys]);
    }
    // It would take the value of whichever of the caller's arguments has that name in the statement.
    if (parameterUses([expression]).length > 0) {
      throw new GrantError("a rule takes no parameters: read a global, which auth.globals sets", [...path, ...keys]);
    }
    rules.push({ path: [...path, ...keys], view, action, expression, sets });
    return expression;
  };
  const byField = (key: "mask" | "set") =>
    new Map(
      Object.entries(config[key] ?? {}).map(([name, text]) => {
        const target = pointer(name, key, name);
        if (name === "id") throw new GrantError(`id takes no ${key}`, [...path, key, name]);
        return [name, rule(text, [key, name], key === "set" ? target : undefined)];
      }),
    );
  for (const name of config.fields ?? []) pointer(name, "fields");
  return {
    fields: config.fields && new Set(config.fields),
    where: config.where === undefined ? undefined : rule(config.where, ["where"]),
    check: config.check === undefined ? undefined : rule(config.check, ["check"]),
    mask: byField("mask"),
    set: byField("set"),
  };
}

function parseRule(text: string, path: readonly string[]): Expression {
  try {
    return parseExpression({ name: path.join("."), text });
  } catch (error) {
    throw new GrantError(error instanceof Error ? error.message : String(error), path);
  }
}

/** These are meant to speak of all objects, as in `max(Post.position) + 1`. */
const STATISTICS = /^(std::)?(count|sum|min|max|array_agg|math::(mean|stddev|var)(_pop)?)$/;

/** `Post.published` would hold for every post as soon as one is published. Inside a subquery the name is fine. */
function startsFrom(expression: Expression, type: string, isInPath = false): boolean {
  const { kind } = expression;
  if (kind === "name") return isInPath && [expression.name, `default::${expression.name}`].includes(type);
  if (kind === "pointer" || kind === "backlink" || kind === "intersection") {
    return startsFrom(expression.source, type, true);
  }
  const isDeliberate =
    kind === "call" ? STATISTICS.test(expression.name) : kind === "unary" && expression.operator === "detached";
  if (isDeliberate || isStatement(expression)) return false;
  let found = false;
  mapChildren(expression, (child) => {
    found ||= startsFrom(child, type);
    return child;
  });
  return found;
}
