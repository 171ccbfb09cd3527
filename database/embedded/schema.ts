// A schema's text, with all that the embedded database derives from it.
import { createHash } from "node:crypto";
import type { Catalog, QueryDescription } from "../../edgeql/catalog.js";
import { parseScript } from "../../edgeql/parser/index.js";
import { Lexer } from "../../edgeql/parser/lexer.js";
import type { Source } from "../../edgeql/source.js";
import { readSchemaFiles } from "../source-files.js";
import type { Checker } from "./check/checked.js";
import { createChecker } from "./check/checker.js";
import { buildModel } from "./model/build.js";
import type { Model } from "./model/model.js";
import { Structure } from "./storage/structure.js";

export class Schema {
  readonly model: Model;
  readonly checker: Checker;
  readonly structure: Structure;
  readonly fingerprint: string;
  private knownCatalog: Catalog | undefined;

  constructor(readonly sources: readonly Source[]) {
    this.model = buildModel(sources);
    this.checker = createChecker(this.model);
    this.structure = new Structure(this.model, this.checker);
    this.fingerprint = fingerprintOf(sources);
  }

  get catalog(): Catalog {
    this.knownCatalog ??= this.checker.catalog();
    return this.knownCatalog;
  }

  describe(text: string): QueryDescription {
    return this.checker.describe(parseScript(text));
  }
}

/** Throws a located error for the first fault in the files. */
export async function readSchema(path: string): Promise<Schema> {
  const schema = new Schema(await readSchemaFiles(path));
  schema.checker.validate();
  return schema;
}

/**
 * The same for sources that differ only in comments, spacing and file names. Databases store it, so it is made of
 * the tokens as they are written, and not of what the lexer calls them.
 */
export function fingerprintOf(sources: readonly Source[]): string {
  const files = sources.map((source) => {
    const lexer = new Lexer(source);
    const tokens: string[] = [];
    for (let token = lexer.next(); token.kind !== "end"; token = lexer.next()) {
      tokens.push(source.text.slice(token.start, token.end));
    }
    return tokens;
  });
  const meaningful = files.filter((tokens) => tokens.length > 0).map((tokens) => JSON.stringify(tokens));
  return digest(meaningful.sort().join());
}

export function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 20);
}
