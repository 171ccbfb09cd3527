// Finds each path that a query mentions, and the scope in which it does.

import { printType } from "../printer/index.js";
import { isStatement, isStep, mapChildren } from "../traverse.js";
import type {
  Binary,
  Call,
  Clauses,
  Expression,
  Group,
  Insert,
  Namespace,
  ShapeElement,
  Statement,
  Step,
  With,
} from "../tree.js";
import { type Mention, Path, type Scope } from "./paths.js";

/** What factoring must know of a schema. */
export interface SchemaFacts {
  /** The qualified name of the object type or the alias that a name means, if it means one. */
  setName(name: string, namespace: Namespace): string | undefined;
  /** How a function takes the argument at a position, or with a name. */
  passing(callee: string, argument: number | string, namespace: Namespace): "single" | "optional" | "set";
  /** Whether every pointer of this name is known to be single. */
  isSingle(pointer: string): boolean;
}

interface Context extends Namespace {
  readonly scope: Scope;
  /** What a leading dot stands on. */
  readonly subject: Path;
  /** The subjects of all the shapes and statements around. */
  readonly anchors: readonly Path[];
  readonly variables: ReadonlyMap<string, Path>;
  /** Each root as it is known here. `detached` starts afresh. */
  readonly roots: Map<string | Path, Path>;
}

export class Survey {
  /** A copy of the tree in which no node is shared, so that a node can stand for its place. */
  readonly tree: Expression;
  readonly mentions = new Map<Expression, Mention>();
  /** The innermost scope that each node opens. */
  readonly scopes = new Map<Expression, Scope>();
  /** What the leading dot stands on in the clauses of the statement that opens a scope. */
  readonly subjects = new Map<Scope, Path>();
  private readonly facts: SchemaFacts;

  /** `sets` are the names, such as `__new__`, that stand for whole sets where the tree is used. */
  constructor(tree: Expression, facts: SchemaFacts, namespace: Namespace, sets: readonly string[]) {
    this.facts = facts;
    const subject = new Path(true);
    const variables = new Map([
      ...["__source__", "__subject__"].map((name) => [name, subject] as const),
      ...sets.map((name) => [name, new Path(false)] as const),
    ]);
    this.tree = this.scoped(tree, {
      ...namespace,
      scope: { optional: false },
      subject,
      anchors: [],
      variables,
      roots: new Map(),
    });
  }

  private scoped(node: Expression, context: Context, optional = false): Expression {
    const scope = { parent: context.scope, optional };
    const copy = this.visit(node, { ...context, scope });
    if (!this.scopes.has(copy)) this.scopes.set(copy, scope);
    return copy;
  }

  private visit(node: Expression, context: Context): Expression {
    const path = this.pathOf(node, context);
    if (path) {
      const copy = { ...node };
      const anchored = Math.max(0, ...context.anchors.map((anchor) => (path.startsWith(anchor) ? anchor.length : 0)));
      this.mentions.set(copy, { path, node: copy, scope: context.scope, anchored });
      return copy;
    }
    switch (node.kind) {
      case "set":
        return mapChildren(node, (element) => this.scoped(element, context));
      case "unary": {
        if (node.operator === "detached") {
          return { ...node, operand: this.scoped(node.operand, { ...context, anchors: [], roots: new Map() }) };
        }
        const takesSet = node.operator === "exists" || node.operator === "distinct";
        return { ...node, operand: this.argument(node.operand, takesSet ? "set" : "single", context) };
      }
      case "binary": {
        const [left, right] = OPERANDS[node.operator] ?? ["single", "single"];
        return {
          ...node,
          left: this.argument(node.left, left, context),
          right: this.argument(node.right, right, context),
        };
      }
      case "conditional": {
        const [consequent, alternative] = [
          this.scoped(node.consequent, context),
          this.scoped(node.alternative, context),
        ];
        return { ...node, condition: this.visit(node.condition, context), consequent, alternative };
      }
      case "call":
        return this.call(node, context);
      case "shape": {
        const source = node.source && this.visit(node.source, context);
        // A free object leaves the leading dot as it was.
        return {
          ...node,
          source,
          elements: this.elements(node.elements, source ? this.about(source, context) : context),
        };
      }
      default:
        if (isStatement(node)) return this.statement(node, context);
        return { ...mapChildren(node, (child) => this.visit(child, context)) };
    }
  }

  private pathOf(node: Expression, context: Context): Path | undefined {
    if (node.kind === "subject") return context.subject;
    if (isStep(node)) return this.pathOf(node.source, context)?.extend(stepKey(node), node);
    if (node.kind !== "name") return undefined;
    const key = context.variables.get(node.name) ?? this.facts.setName(node.name, context);
    if (key === undefined) return new Path(true);
    if (typeof key !== "string" && key.singleRoot) return key;
    const root = context.roots.get(key) ?? new Path(false);
    context.roots.set(key, root);
    return root;
  }

  private argument(node: Expression, passing: Passing, context: Context): Expression {
    return passing === "single" ? this.visit(node, context) : this.scoped(node, context, passing === "optional");
  }

  private call(node: Call, context: Context): Call {
    const argument = (value: Expression, place: number | string) =>
      this.argument(value, this.facts.passing(node.name, place, context), context);
    const named = node.named.map((item) => ({ ...item, value: argument(item.value, item.name) }));
    return { ...node, positional: node.positional.map(argument), named };
  }

  /** The context of the shape and the clauses that apply to a node that was visited. */
  private about(node: Expression, context: Context): Context {
    if (node.kind === "shape" && node.source) return this.about(node.source, context);
    return anchoredOn(this.mentions.get(node)?.path ?? new Path(true), context);
  }

  private elements(elements: readonly ShapeElement[], context: Context): ShapeElement[] {
    return elements.map((element) => {
      if (element.kind === "splat") return element;
      if (element.kind === "computedElement") return { ...element, value: this.scoped(element.value, context) };
      const step: Step = { kind: "pointer", source: { kind: "subject" }, name: element.name };
      const inner = anchoredOn(context.subject.extend(stepKey(step), step), context);
      const nested = element.elements && this.elements(element.elements, inner);
      return { ...element, elements: nested, ...this.clauses(element, inner, context) };
    });
  }

  /** The offset and the limit apply to the whole result, so they do not see what its scope binds. */
  private clauses({ filter, order, offset, limit }: Clauses, inner: Context, outer: Context): Clauses {
    if (inner.scope !== outer.scope) this.subjects.set(inner.scope, inner.subject);
    return {
      filter: filter && this.scoped(filter, inner),
      order: order?.map((key) => ({ ...key, value: this.scoped(key.value, inner) })),
      offset: offset && this.scoped(offset, outer),
      limit: limit && this.scoped(limit, outer),
    };
  }

  private statement(node: Statement, outer: Context): Statement {
    const scope = { parent: outer.scope, optional: false, writes: ["insert", "update", "delete"].includes(node.kind) };
    const copy = this.parts(node, { ...outer, scope }, outer);
    this.scopes.set(copy, scope);
    return copy;
  }

  private parts(node: Statement, context: Context, outer: Context): Statement {
    switch (node.kind) {
      case "with":
        return this.with(node, context);
      case "select": {
        const [result, inner] = this.aliased(node.result, node.alias, context);
        return { ...node, result, ...this.clauses(node, inner, outer) };
      }
      case "for": {
        const body = this.scoped(node.body, withVariable(node.variable, new Path(true), context));
        return { ...node, source: this.scoped(node.source, context), body };
      }
      case "group":
        return this.group(node, context);
      case "insert":
        return this.insert(node, context);
      case "update": {
        const source = this.visit(node.source, context);
        const inner = this.about(source, context);
        const filter = node.filter && this.scoped(node.filter, inner);
        return { ...node, source, filter, elements: this.elements(node.elements, inner) };
      }
      case "delete": {
        const source = this.visit(node.source, context);
        return { ...node, source, ...this.clauses(node, this.about(source, context), outer) };
      }
    }
  }

  /** Under an alias, a statement's subject keeps its paths to itself. */
  private aliased(node: Expression, alias: string | undefined, context: Context): [Expression, Context] {
    if (alias === undefined) {
      const copy = this.visit(node, context);
      return [copy, this.about(copy, context)];
    }
    const subject = new Path(true);
    return [this.scoped(node, context), withVariable(alias, subject, anchoredOn(subject, context))];
  }

  private with(node: With, outer: Context): With {
    let context = outer;
    const declarations = node.declarations.map((declaration) => {
      if (declaration.kind === "module") {
        const { alias, name } = declaration;
        const aliases = alias === undefined ? context.aliases : new Map(context.aliases).set(alias, name);
        context = { ...context, aliases, module: alias === undefined ? name : context.module };
        return declaration;
      }
      const value = this.scoped(declaration.value, context);
      context = withVariable(declaration.name, new Path(isPlainlySingle(value)), context);
      return { ...declaration, value };
    });
    return { ...node, declarations, body: this.statement(node.body, context) };
  }

  private group(node: Group, context: Context): Group {
    let [source, inner] = this.aliased(node.source, node.alias, context);
    const using = node.using.map((key) => {
      const value = this.scoped(key.value, inner);
      inner = withVariable(key.name, new Path(true), inner);
      return { ...key, value };
    });
    return { ...node, source, using };
  }

  private insert(node: Insert, context: Context): Insert {
    const elements = this.elements(node.elements, context);
    const { on, otherwise } = node.unlessConflict ?? {};
    if (!otherwise) return { ...node, elements };
    // After `else`, the type's name means the conflicting object.
    const conflicting = new Path(true);
    const inner = withVariable(node.type.name, conflicting, anchoredOn(conflicting, context));
    return { ...node, elements, unlessConflict: { on, otherwise: this.scoped(otherwise, inner) } };
  }
}

type Passing = ReturnType<SchemaFacts["passing"]>;

const OPERANDS: Partial<Record<Binary["operator"], readonly [Passing, Passing]>> = {
  union: ["set", "set"],
  except: ["set", "set"],
  intersect: ["set", "set"],
  in: ["single", "set"],
  "not in": ["single", "set"],
  "??": ["optional", "set"],
  "?=": ["optional", "optional"],
  "?!=": ["optional", "optional"],
};

function stepKey(step: Step): string {
  return `${step.kind} ${step.kind === "intersection" ? printType(step.type) : step.name}`;
}

function anchoredOn(subject: Path, context: Context): Context {
  return { ...context, subject, anchors: [...context.anchors, subject] };
}

function withVariable(name: string, root: Path, context: Context): Context {
  return { ...context, variables: new Map(context.variables).set(name, root) };
}

/** To factor a single value changes no answer, so leaving it alone only keeps the query plain. */
function isPlainlySingle(node: Expression): boolean {
  switch (node.kind) {
    case "literal":
    case "parameter":
    case "insert":
      return true;
    case "cast":
      return isPlainlySingle(node.operand);
    case "shape":
      return !node.source || isPlainlySingle(node.source);
    case "select":
      return (node.limit?.kind === "literal" && node.limit.value === "1") || isPlainlySingle(node.result);
    case "call":
      return /^(std::)?(assert_single|array_agg|count)$/.test(node.name);
    default:
      return false;
  }
}
