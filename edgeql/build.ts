// Shorthands for programs that build syntax trees.
import type {
  BinaryOperator,
  Clauses,
  ComputedElement,
  Expression,
  Literal,
  Name,
  Select,
  ShapeElement,
  Statement,
  Subject,
  TypeExpression,
  TypeName,
  UnaryOperator,
} from "./tree.js";

/** What a leading dot stands on. */
export const subject: Subject = { kind: "subject" };

export function name(written: string): Name {
  return { kind: "name", name: written };
}

/** A number must be a whole one. */
export function literal(value: string | number | boolean): Literal {
  const type = typeof value === "string" ? "str" : typeof value === "number" ? "int64" : "bool";
  return { kind: "literal", type, value: String(value) };
}

/** `type("array", type("str"))` is `array<str>`. */
export function type(written: string, ...elements: TypeExpression[]): TypeName {
  const parameters = elements.length > 0 ? elements.map((element) => ({ type: element })) : undefined;
  return { kind: "typeName", name: written, arguments: parameters };
}

export function cast(target: TypeExpression, operand: Expression, modifier?: "optional"): Expression {
  return { kind: "cast", type: target, operand, modifier };
}

/** `source.first.second` */
export function path(source: Expression, ...pointers: string[]): Expression {
  return pointers.reduce<Expression>((from, pointer) => ({ kind: "pointer", source: from, name: pointer }), source);
}

export function set(elements: readonly Expression[]): Expression {
  return { kind: "set", elements };
}

export function unary(operator: UnaryOperator, operand: Expression): Expression {
  return { kind: "unary", operator, operand };
}

export function binary(left: Expression, operator: BinaryOperator, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

export function allOf(conditions: readonly Expression[]): Expression {
  return balanced("and", conditions) ?? literal(true);
}

export function anyOf(conditions: readonly Expression[]): Expression {
  return balanced("or", conditions) ?? literal(false);
}

/** A chain would be as tall as it is long, and neither database takes a tall tree. */
function balanced(operator: BinaryOperator, operands: readonly Expression[]): Expression | undefined {
  if (operands.length < 2) return operands[0];
  const middle = Math.ceil(operands.length / 2);
  const [left, right] = [balanced(operator, operands.slice(0, middle)), balanced(operator, operands.slice(middle))];
  return left && right && binary(left, operator, right);
}

export function conditional(condition: Expression, consequent: Expression, alternative: Expression): Expression {
  return { kind: "conditional", condition, consequent, alternative };
}

export function call(callee: string, ...positional: Expression[]): Expression {
  return { kind: "call", name: callee, positional, named: [] };
}

/** With no source, a free object. */
export function shape(source: Expression | undefined, elements: readonly ShapeElement[]): Expression {
  return { kind: "shape", source, elements };
}

/** `pointer := value` */
export function computed(pointer: string, value: Expression): ComputedElement {
  return { kind: "computedElement", name: pointer, operator: ":=", value };
}

export function select(result: Expression, clauses?: Clauses): Select {
  return { kind: "select", result, ...clauses };
}

/** `for variable in source union body` */
export function forEach(variable: string, source: Expression, body: Expression): Statement {
  return { kind: "for", variable, source, body };
}

/** `with first := …, second := … body` */
export function withVariables(variables: Iterable<readonly [string, Expression]>, body: Statement): Statement {
  const declarations = [...variables].map(
    ([variable, value]) => ({ kind: "variable", name: variable, value }) as const,
  );
  return declarations.length > 0 ? { kind: "with", declarations, body } : body;
}

/** `assert_single(operand, message := "…")`, and the like. Gel lets link properties through only if it has no `std::`. */
export function asserted(what: "single" | "distinct" | "exists", operand: Expression, message: string): Expression {
  const named = [{ name: "message", value: literal(message) }];
  return { kind: "call", name: `assert_${what}`, positional: [operand], named };
}
