// Path factoring, the scoping of schemas without `simple_scoping`, as a rewrite into lexical scoping:
//
//   select User.first ++ User.last   →   for u in User union (select u.first ++ u.last)
//
// `survey.ts` finds the paths and their scopes, `plan.ts` picks those to iterate over, and this file writes the loops.

import { InvalidReferenceError } from "gel";
import * as ql from "../build.js";
import { errorAt, unsupported } from "../errors.js";
import { descendants, isStatement, isStep, mapChildren } from "../traverse.js";
import type { Delete, Expression, Namespace, Select, ShapeElement, Statement } from "../tree.js";
import { type Mention, Path, type Scope } from "./paths.js";
import { Plan } from "./plan.js";
import { type SchemaFacts, Survey } from "./survey.js";

export type { SchemaFacts } from "./survey.js";

/** A tree that means the same under both rules comes back as it is. `sets` are outer names for whole sets. */
export function factorPaths(tree: Expression, facts: SchemaFacts, namespace: Namespace, sets: readonly string[] = []) {
  const survey = new Survey(tree, facts, namespace, sets);
  const computed = computedNames(tree);
  const plan = new Plan([...survey.mentions.values()], (name) => facts.isSingle(name) && !computed.has(name));
  if (plan.isEmpty) return tree;
  const rewrite = new Rewrite(survey, plan);
  return isStatement(survey.tree) ? rewrite.statement(survey.tree) : rewrite.node(survey.tree);
}

/** The names that shapes in the tree give to values that may be multi. */
export function computedNames(tree: Expression): Set<string> {
  const names = new Set<string>();
  const collect = (element: ShapeElement) => {
    if (element.kind === "pointerElement") element.elements?.forEach(collect);
    if (element.kind !== "computedElement" || element.multiplicity === "single") return;
    const value = element.value.kind === "cast" ? element.value.operand : element.value;
    const isCopy = value.kind === "pointer" && value.source.kind === "subject" && value.name === element.name;
    if (!isCopy) names.add(element.name);
  };
  for (const node of descendants(tree)) if (node.kind === "shape") node.elements.forEach(collect);
  return names;
}

/** A path that a loop's variable stands for. */
interface Loop {
  readonly path: Path;
}

class Rewrite {
  private readonly survey: Survey;
  private readonly plan: Plan;
  private readonly variables = new Map<Loop, string>();
  /** The results of the statements whose order keys are being rewritten. */
  private readonly results: Loop[] = [];

  constructor(survey: Survey, plan: Plan) {
    this.survey = survey;
    this.plan = plan;
  }

  node(node: Expression): Expression {
    const mention = this.survey.mentions.get(node);
    if (mention && this.plan.isCorrelated(mention)) {
      const hint = "to write once for each element, use 'for'; to mean the whole set, write 'detached'";
      throw errorAt(InvalidReferenceError, "cannot reference correlated set here", node, hint);
    }
    if (mention) return this.spell(mention, mention.path.length, this.loopOver(mention.path, mention.scope));
    if (node.kind === "with") {
      const declarations = node.declarations.map((item) =>
        item.kind === "variable" ? { ...item, value: this.node(item.value) } : item,
      );
      return { ...node, declarations, body: this.statement(node.body) };
    }
    const scope = this.survey.scopes.get(node);
    if (!scope || this.plan.factorsOf(scope).length === 0) return this.children(node);
    if (node.kind === "select") return this.select(node, node.result, scope);
    if (node.kind === "delete")
      return { kind: "delete", source: this.select(node, node.source, scope), span: node.span };
    if (node.kind === "group") throw unsupported("path factoring in a group's keys", node, "start each key with a dot");
    return this.loops(scope, this.children(node));
  }

  private children(node: Expression): Expression {
    return mapChildren(node, (child) => this.node(child));
  }

  statement(node: Statement): Statement {
    const rewritten = this.node(node);
    return isStatement(rewritten) ? rewritten : { ...ql.select(rewritten), span: node.span };
  }

  private loops(scope: Scope, inside: Expression): Expression {
    return this.plan.factorsOf(scope).reduceRight<Expression>((body, factor) => {
      const { path, witness, optional } = factor;
      const parent = path.prefixes.at(-2);
      const source = this.spell(witness, path.length, parent && this.loopOver(parent, scope));
      return { kind: "for", variable: this.variable(factor), optional, source, body, span: inside.span };
    }, inside);
  }

  /** The order and the limits apply across the loops, so each result carries its keys out of them. */
  private select(node: Select | Delete, source: Expression, scope: Scope): Expression {
    const { span, order } = node;
    const [filter, offset, limit] = [node.filter, node.offset, node.limit].map((part) => part && this.node(part));
    const each = { ...ql.select(this.node(source), { filter }), span };
    if (!order?.length) return { ...ql.select(this.loops(scope, each), { offset, limit }), span };
    const result = { path: this.survey.subjects.get(scope) ?? new Path(true) };
    this.results.push(result);
    const keys = order.map(({ value }, index): ShapeElement => {
      return { ...ql.computed(`key${index}`, this.node(value)), multiplicity: "single", span: value.span };
    });
    this.results.pop();
    const variable = this.variable(result);
    const pair: Expression = { kind: "tuple", elements: [ql.name(variable), ql.shape(undefined, keys)] };
    const sorted = order.map((key, index) => ({ ...key, value: ql.path(ql.subject, "1", `key${index}`) }));
    const pairs = this.loops(scope, { kind: "for", variable, transparent: true, source: each, body: pair, span });
    return { ...ql.path(ql.select(pairs, { order: sorted, offset, limit }), "0"), span };
  }

  /** The loop over the longest prefix of a path. */
  private loopOver(path: Path, scope: Scope): Loop | undefined {
    const factor = this.plan.longestFactor(path, scope);
    const result = this.results.findLast((loop) => path.startsWith(loop.path));
    return result && result.path.length >= (factor?.path.length ?? 0) ? result : factor;
  }

  /** The first `length` parts of a mention, starting from the loop's variable. */
  private spell({ node, path }: Mention, length: number, loop: Loop | undefined): Expression {
    const from = (part: Expression, partLength: number): Expression => {
      // The subject is the factor's element already, with its shape besides.
      if (loop?.path.length === partLength && (part.kind !== "subject" || this.results.includes(loop))) {
        return { ...ql.name(this.variable(loop)), span: part.span };
      }
      if (!isStep(part)) return part;
      const source = from(part.source, partLength - 1);
      return partLength > length ? source : { ...part, source };
    };
    return from(node, path.length);
  }

  private variable(loop: Loop): string {
    const name = this.variables.get(loop) ?? `path~${this.variables.size}`;
    this.variables.set(loop, name);
    return name;
  }
}
