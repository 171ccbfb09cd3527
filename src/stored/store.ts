// Finds a stored operation in each of the ways that clients name one.
import { createHash } from "node:crypto";
import { printExecutableGraphQLDocument } from "@graphql-tools/documents";
import {
  type DefinitionNode,
  type DocumentNode,
  type FieldNode,
  Kind,
  print,
  type SelectionNode,
  visit,
} from "graphql";
import type { StoredOperation } from "./operations.js";

export class OperationStore {
  readonly byName: ReadonlyMap<string, StoredOperation>;
  /** A file's hash stands for all the operations in it. `text` is what to run. */
  readonly #byHash = new Map<string, { operation: StoredOperation; text: string }[]>();
  readonly #essences: ReadonlySet<string>;
  readonly #verdicts = new WeakMap<DocumentNode, boolean>();

  constructor(operations: readonly StoredOperation[]) {
    this.byName = new Map(operations.map((operation) => [operation.name, operation]));
    this.#essences = new Set(operations.flatMap(({ document }) => document.definitions.map(essenceOf)));
    for (const operation of operations) {
      const typed = withTypenames(operation.document);
      this.#enter(operation, operation.text, [...writtenForms(operation), ...printedForms(operation.document)]);
      this.#enter(operation, print(typed), printedForms(typed));
    }
  }

  #enter(operation: StoredOperation, text: string, forms: readonly string[]): void {
    for (const hash of new Set(forms.map(sha256))) {
      this.#byHash.set(hash, [...(this.#byHash.get(hash) ?? []), { operation, text }]);
    }
  }

  byHash(hash: string): readonly { readonly operation: StoredOperation; readonly text: string }[] {
    return this.#byHash.get(hash) ?? [];
  }

  /** Whether a document sent in full says nothing that is not stored. */
  covers(document: DocumentNode): boolean {
    const verdict =
      this.#verdicts.get(document) ?? document.definitions.every((each) => this.#essences.has(essenceOf(each)));
    this.#verdicts.set(document, verdict);
    return verdict;
  }
}

export function sha256(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

/** The file, and the operation's own stretch of it. */
function writtenForms({ definition: { loc } }: StoredOperation): string[] {
  return loc ? [loc.source.body, loc.source.body.trim(), loc.source.body.slice(loc.start, loc.end)] : [];
}

/** As Apollo Client prints a document, as Apollo's manifest sorts it, and as Codegen's client preset normalises it. */
function printedForms(document: DocumentNode): string[] {
  const [operation, ...fragments] = document.definitions.map((definition) => print(definition));
  const sorted = [operation, ...fragments.sort()].join("\n\n");
  return [print(document), sorted, printExecutableGraphQLDocument(document)];
}

const TYPENAME: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

function isTypename(selection: SelectionNode): boolean {
  return selection.kind === Kind.FIELD && selection.name.value === TYPENAME.name.value && !selection.alias;
}

/** A client with a normalised cache asks for `__typename` everywhere below the root. */
function withTypenames(document: DocumentNode): DocumentNode {
  return visit(document, {
    SelectionSet(node, _key, parent) {
      const isRoot = parent && "kind" in parent && parent.kind === Kind.OPERATION_DEFINITION;
      return isRoot || node.selections.some(isTypename)
        ? undefined
        : { ...node, selections: [...node.selections, TYPENAME] };
    },
  });
}

function essenceOf(definition: DefinitionNode): string {
  return print(visit(definition, { Field: (node) => (isTypename(node) ? null : undefined) }));
}
