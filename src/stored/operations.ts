// The named GraphQL operations in a project's `.graphql` files. Fragments are shared among all the files.
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import {
  type DefinitionNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type OperationDefinitionNode,
  parse,
  print,
  Source,
  visit,
} from "graphql";
import { SetupError } from "../../database/setup-error.js";
import { readSourceFile } from "../../database/source-files.js";

export interface StoredOperation {
  readonly name: string;
  readonly definition: OperationDefinitionNode;
  /** Those that it needs, in the order of their first use. */
  readonly fragments: readonly FragmentDefinitionNode[];
  readonly document: DocumentNode;
  readonly text: string;
}

export async function readOperations(folder: string | undefined): Promise<StoredOperation[]> {
  if (folder === undefined || !existsSync(folder)) return [];
  const files = (await readdir(folder, { recursive: true })).filter((name) =>
    /(^|[/\\])[^./\\][^/\\]*\.(graphql|gql)$/.test(name),
  );
  const definitions = await Promise.all(files.sort().map((name) => readDefinitions(join(folder, name))));
  return separate(definitions.flat());
}

/** Shows the file, the line, the column and the source line of each error. */
export function faultyOperation(...errors: readonly GraphQLError[]): SetupError {
  return new SetupError(errors.map(String).join("\n\n"));
}

async function readDefinitions(file: string): Promise<readonly DefinitionNode[]> {
  const { text } = await readSourceFile(file);
  // A file that an editor has just created holds nothing yet, which GraphQL's grammar forbids.
  if (text.replace(/#.*/g, "").trim() === "") return [];
  try {
    return parse(new Source(text, file)).definitions;
  } catch (error) {
    throw error instanceof GraphQLError ? faultyOperation(error) : error;
  }
}

export function separate(definitions: readonly DefinitionNode[]): StoredOperation[] {
  const operations = new Map<string, OperationDefinitionNode>();
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const definition of definitions) {
    if (definition.kind === Kind.OPERATION_DEFINITION) enter(operations, definition);
    else if (definition.kind === Kind.FRAGMENT_DEFINITION) enter(fragments, definition);
    else throw faultyOperation(new GraphQLError("Only operations and fragments can be stored.", { nodes: definition }));
  }
  return [...operations].map(([name, definition]) => {
    const used = fragmentsOf(definition, fragments);
    const document: DocumentNode = { kind: Kind.DOCUMENT, definitions: [definition, ...used] };
    return { name, definition, fragments: used, document, text: print(document) };
  });
}

function enter<Node extends OperationDefinitionNode | FragmentDefinitionNode>(known: Map<string, Node>, node: Node) {
  const { name } = node;
  if (!name) throw faultyOperation(new GraphQLError("A stored operation needs a name.", { nodes: node }));
  const earlier = known.get(name.value)?.name;
  if (earlier) throw faultyOperation(new GraphQLError(`${name.value} is defined twice.`, { nodes: [earlier, name] }));
  known.set(name.value, node);
}

function fragmentsOf(operation: OperationDefinitionNode, known: ReadonlyMap<string, FragmentDefinitionNode>) {
  const used = new Set<FragmentDefinitionNode>();
  const collect = (node: DefinitionNode): unknown =>
    visit(node, {
      FragmentSpread({ name }) {
        const fragment = known.get(name.value);
        if (!fragment || used.has(fragment)) return;
        used.add(fragment);
        collect(fragment);
      },
    });
  collect(operation);
  return [...used];
}
