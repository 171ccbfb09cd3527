// The configured roles, each with what it `extends` merged in.
import { didYouMean } from "../../edgeql/errors.js";
import type { RoleConfig, TypeConfig } from "../../schema/grants.js";
import type { Settings } from "../config/config.js";
import { ConfigError } from "../config/mistake.js";
import { ADMIN, ANONYMOUS } from "./caller.js";

export interface RoleSettings extends RoleConfig {
  readonly types: Readonly<Record<string, TypeConfig>>;
  readonly functions: readonly string[];
  readonly fields: readonly string[];
  readonly storedOnly: boolean;
}

type Declared = Settings["auth"]["roles"][string];

const NOTHING: RoleSettings = { types: {}, functions: [], fields: [], storedOnly: false };

/** Every role but `admin`. Parents come first, so that a mistake is found in the role that made it. */
export function resolveRoles(auth: Settings["auth"]): Map<string, RoleSettings> {
  const declared = new Map<string, Declared>(Object.entries({ [ANONYMOUS]: {}, ...auth.roles }));
  if (declared.has(ADMIN)) {
    throw new ConfigError({ path: ["auth", "roles", ADMIN], problem: "admin is built in, and has everything" });
  }
  const roles = new Map<string, RoleSettings>();

  function declaration(name: string, path: readonly PropertyKey[]): Declared {
    const found = declared.get(name);
    if (found) return found;
    const problem = name === ADMIN ? "admin cannot be extended" : `there is no role ${name}`;
    throw new ConfigError({ path: ["auth", ...path], problem, hint: didYouMean(name, declared.keys()) });
  }

  function resolve(name: string, heirs: readonly string[]): RoleSettings {
    const path = ["roles", heirs.at(-1) ?? name, "extends"];
    if (heirs.includes(name)) {
      const problem = `roles extend each other in a circle: ${[...heirs, name].join(" → ")}`;
      throw new ConfigError({ path: ["auth", ...path], problem });
    }
    const own = declaration(name, path);
    const parents = [own.extends ?? []].flat().map((parent) => roles.get(parent) ?? resolve(parent, [...heirs, name]));
    const role = [...parents, own].reduce<RoleSettings>(merge, NOTHING);
    roles.set(name, role);
    return role;
  }

  for (const name of declared.keys()) resolve(name, []);
  const mention = (name: string | undefined, ...path: PropertyKey[]) =>
    name && name !== ADMIN && declaration(name, path);
  mention(auth.jwt?.defaultRole, "jwt", "defaultRole");
  for (const [index, { role }] of auth.basic.entries()) mention(role, "basic", index, "role");
  return roles;
}

/** An operation that `over` names on a type replaces that of `base` whole; `false` takes it away. */
function merge(base: RoleSettings, over: Declared | RoleSettings): RoleSettings {
  const types = new Map(Object.entries(base.types));
  for (const [name, given] of Object.entries<boolean | TypeConfig>(over.types ?? {})) {
    const own = typeof given === "boolean" ? { select: given, insert: given, update: given, delete: given } : given;
    types.set(name, { ...types.get(name), ...own });
  }
  return {
    types: Object.fromEntries(types),
    functions: [...new Set([...base.functions, ...(over.functions ?? [])])],
    fields: [...new Set([...base.fields, ...(over.fields ?? [])])],
    storedOnly: over.storedOnly ?? base.storedOnly,
  };
}

export function grantsAnything({ types, functions, fields }: RoleSettings): boolean {
  return functions.length + fields.length > 0 || Object.values(types).some((type) => Object.values(type).some(Boolean));
}
