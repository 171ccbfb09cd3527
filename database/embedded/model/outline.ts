// The first pass over schema files: every definition under its qualified name, with nothing resolved yet.
import { EdgeQLSyntaxError, InvalidDefinitionError, SchemaDefinitionError } from "gel";
import { didYouMean, errorAt, placeOf, unsupported } from "../../../edgeql/errors.js";
import { parseSchema } from "../../../edgeql/parser/index.js";
import type { Definition, Requirement, SchemaItem } from "../../../edgeql/sdl.js";
import type { Located, Source } from "../../../edgeql/source.js";
import { lookUp, moduleOf, unknownName } from "./lookup.js";
import { EXTENSIONS, FUTURES, STANDARD } from "./prelude.js";
import { isStandardName, standardModules } from "./standard.js";

type Kind = Definition["kind"];

/** Only the standard library and its extensions may use the reserved modules. */
type Author = "standard" | "user";

/** A definition with its qualified name, and the module in which the names inside it are looked up. */
export type Defined<K extends Kind = Kind> = Definition & { readonly kind: K; readonly module: string };

export class Outline {
  readonly modules = new Set([...standardModules, "default"]);
  readonly extensions = new Set<string>();
  readonly futures = new Set<string>();
  private readonly definitions: Defined[] = [];
  /** Of the functions that share a name, only the first is here. */
  private readonly byName = new Map<string, Defined>();

  constructor(sources: readonly Source[]) {
    this.addAll(parseSchema(STANDARD), undefined, "standard");
    for (const source of sources) this.addAll(parseSchema(source), undefined, "user");
  }

  all<K extends Kind>(kind: K): Defined<K>[] {
    return this.definitions.filter((definition) => hasKind(definition, kind));
  }

  /** `noun` is what the error calls such a definition. */
  find<K extends Kind>(kind: K, noun: string, module: string, reference: Located & { name: string }): Defined<K> {
    const found = this.lookUp(kind, module, reference.name);
    if (found) return found;
    const known = this.all(kind).map(({ name }) => name);
    throw unknownName(noun, { module }, reference, known);
  }

  lookUp<K extends Kind>(kind: K, module: string, written: string): Defined<K> | undefined {
    return lookUp(this, { module }, written, (name) => {
      const definition = this.byName.get(name);
      return definition && hasKind(definition, kind) ? definition : undefined;
    });
  }

  private addAll(items: readonly SchemaItem[], module: string | undefined, author: Author): void {
    for (const item of items) {
      if ("block" in item) {
        this.define(item, module, author);
      } else if (item.kind === "module") {
        const name = module === undefined ? item.name : `${module}::${item.name}`;
        this.addModule(name, item, author);
        this.addAll(item.items, name, author);
      } else if (module === undefined) {
        this.require(item);
      } else {
        const hint = "move it to the top of the file";
        throw errorAt(EdgeQLSyntaxError, `'using ${item.kind}' cannot be used inside a module block`, item, hint);
      }
    }
  }

  /** With the modules around it. */
  private addModule(name: string, at: Located, author: Author): void {
    if (author === "user" && (isStandardName(`${name}::`) || name.split("::").includes("super"))) {
      throw errorAt(SchemaDefinitionError, `module '${name}' has a reserved name`, at);
    }
    for (let outer = name; outer; outer = outer.includes("::") ? moduleOf(outer) : "") this.modules.add(outer);
  }

  private define(item: Definition, module: string | undefined, author: Author): void {
    if (module === undefined && !item.name.includes("::")) {
      const hint = "put it inside module default { … }";
      throw errorAt(EdgeQLSyntaxError, "only fully-qualified name is allowed in top-level declaration", item, hint);
    }
    if (module !== undefined && item.name.includes("::")) {
      throw errorAt(EdgeQLSyntaxError, "fully-qualified name is not allowed in a module declaration", item);
    }
    if (item.kind === "abstractIndex") throw unsupported("abstract indexes", item);
    const name = module === undefined ? item.name : `${module}::${item.name}`;
    const defined = { ...item, name, module: moduleOf(name) };
    if (module === undefined) this.addModule(defined.module, item, author);
    this.definitions.push(defined);
    const earlier = this.byName.get(name);
    if (earlier?.kind === "function" && item.kind === "function") return;
    if (earlier) throw alreadyDeclared(`'${name}'`, item, earlier);
    this.byName.set(name, defined);
  }

  private require(requirement: Requirement): void {
    const { kind, name } = requirement;
    if (kind === "future") {
      const hint = didYouMean(name, FUTURES);
      if (!FUTURES.includes(name)) throw errorAt(SchemaDefinitionError, `Unknown future '${name}'`, requirement, hint);
      this.futures.add(name);
      return;
    }
    const extension = EXTENSIONS.get(name);
    if (!extension) {
      const hint = didYouMean(name, EXTENSIONS.keys()) ?? "to use it, serve a Gel instance with --gel";
      throw unsupported(`the extension '${name}'`, requirement, hint);
    }
    if (this.extensions.has(name)) return;
    this.extensions.add(name);
    for (const needed of extension.needs ?? []) this.require({ ...requirement, name: needed });
    const text = `module ext::${name} {${extension.declarations ?? ""}}`;
    this.addAll(parseSchema({ name: `<ext::${name}>`, text }), undefined, "standard");
  }
}

function hasKind<K extends Kind>(definition: Defined, kind: K): definition is Defined<K> {
  return definition.kind === kind;
}

export function alreadyDeclared(what: string, at: Located, { span }: Located): Error {
  return errorAt(
    InvalidDefinitionError,
    `${what} was already declared`,
    at,
    span && `the first is at ${placeOf(span)}`,
  );
}

/** Refuses the second of two members with one name. */
export function checkDistinct(noun: string, members: readonly (Located & { readonly name: string })[]): void {
  const seen = new Map<string, Located>();
  for (const member of members) {
    const earlier = seen.get(member.name);
    if (earlier) throw alreadyDeclared(`${noun} '${member.name}'`, member, earlier);
    seen.set(member.name, member);
  }
}
