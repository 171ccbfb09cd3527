// Operators and paths, by precedence climbing.
import { BINARY, Level, UNARY } from "../grammar.js";
import type { BinaryOperator, Expression, UnaryOperator } from "../tree.js";
import { atom, atStep } from "./atoms.js";
import { Cursor, type Parser } from "./cursor.js";
import { pointerName, shapeElements } from "./shapes.js";
import { BARE_STATEMENTS, statement } from "./statements.js";
import { acceptIntersection, typeExpression } from "./types.js";

const NUMBERS = new Set(["int64", "float64", "bigint", "decimal"]);

const isBinary = (key: string): key is BinaryOperator => Object.hasOwn(BINARY, key);
const isUnary = (key: string): key is UnaryOperator => Object.hasOwn(UNARY, key);

export class ExpressionParser extends Cursor implements Parser {
  value(statements = BARE_STATEMENTS): Expression {
    return statements.has(this.token.key) ? statement(this) : this.expression();
  }

  expression(level: number = Level.union): Expression {
    return this.nested(() => {
      const { start } = this.token;
      let left = this.prefixed();
      for (let next = this.extended(left, start, level); next; next = this.extended(left, start, level)) left = next;
      return left;
    });
  }

  quoted(statements: ReadonlySet<string>): Expression {
    if (this.token.kind !== "str") this.unexpected("a string");
    const { value, start } = this.advance();
    // With the file's text before it, a fault inside the string shows its true line.
    const { name, text } = this.source;
    const from = Math.max(start, text.indexOf(value, start));
    const inner = new ExpressionParser({ name, text: text.slice(0, from) + value }, from);
    const expression = inner.value(statements);
    inner.accept(";");
    return inner.token.kind === "end" ? expression : inner.unexpected("the end of the string");
  }

  iterable(): Expression {
    return this.nested(() => {
      const { start } = this.token;
      if (this.at("<")) return this.cast(() => this.iterable());
      let path = atom(this);
      while (atStep(this)) path = this.step(path, start);
      return path;
    });
  }

  private prefixed(): Expression {
    const { key, start } = this.token;
    if (isUnary(key)) return this.unary(key);
    if (key === "<") return this.cast(() => this.expression(Level.cast));
    if (this.accept("global")) return { kind: "global", name: this.qualifiedName(), span: this.spanFrom(start) };
    if (this.accept("introspect")) {
      return { kind: "introspect", type: typeExpression(this, false), span: this.spanFrom(start) };
    }
    if (this.accept("if")) {
      const condition = this.expression();
      this.expect("then");
      return this.conditional(condition, this.expression(), start);
    }
    const base = atom(this);
    return base.kind === "subject" ? this.step(base, start) : base;
  }

  private unary(operator: UnaryOperator): Expression {
    const { start } = this.advance();
    const signsNumber = operator === "-" && NUMBERS.has(this.token.kind);
    const operand = this.expression(UNARY[operator]);
    const span = this.spanFrom(start);
    // The sign is part of a number, or the least int64 could not be written.
    if (signsNumber && operand.kind === "literal") return { ...operand, value: `-${operand.value}`, span };
    return { kind: "unary", operator, operand, span };
  }

  private cast(operand: () => Expression): Expression {
    const { start } = this.advance();
    const modifier = this.acceptOneOf("optional", "required");
    const type = typeExpression(this);
    this.expect(">");
    return { kind: "cast", type, operand: operand(), modifier, span: this.spanFrom(start) };
  }

  private conditional(condition: Expression, consequent: Expression, start: number): Expression {
    this.expect("else");
    const alternative = this.expression(Level.conditional);
    return { kind: "conditional", condition, consequent, alternative, span: this.spanFrom(start) };
  }

  /** `left` with the operator that follows it, if that binds tightly enough. */
  private extended(left: Expression, start: number, level: number): Expression | undefined {
    const { key } = this.token;
    const operator = this.binaryOperator();
    if (operator) return BINARY[operator].level >= level ? this.binary(left, operator, start) : undefined;
    if (key === "is" && level <= Level.is) {
      this.deepen();
      this.advance();
      const negated = this.accept("not");
      return {
        kind: "typeTest",
        operand: left,
        negated,
        type: typeExpression(this, false),
        span: this.spanFrom(start),
      };
    }
    if (key === "if" && level <= Level.conditional) {
      this.deepen();
      this.advance();
      return this.conditional(this.expression(), left, start);
    }
    if (level > Level.postfix) return undefined;
    if (atStep(this)) return this.step(left, start);
    if (key === "[") return this.subscript(left, start);
    if (key !== "{") return undefined;
    this.deepen();
    return { kind: "shape", source: left, elements: shapeElements(this), span: this.spanFrom(start) };
  }

  private binaryOperator(): BinaryOperator | undefined {
    const key = this.at("not") ? `not ${this.peek().key}` : this.token.key;
    return isBinary(key) ? key : undefined;
  }

  private binary(left: Expression, operator: BinaryOperator, start: number): Expression {
    this.deepen();
    if (this.advance().key === "not") this.advance();
    const precedence = BINARY[operator];
    const right = this.expression(precedence.right);
    const following = precedence.left === precedence.right && this.binaryOperator();
    if (following && BINARY[following].level === precedence.right - 1) {
      this.fail(`Unexpected '${following}': comparisons do not chain`, this.here(), "use parentheses or 'and'");
    }
    return { kind: "binary", operator, left, right, span: this.spanFrom(start) };
  }

  private step(source: Expression, start: number): Expression {
    this.deepen();
    const type = acceptIntersection(this);
    if (type) return { kind: "intersection", source, type, span: this.spanFrom(start) };
    const { key } = this.advance();
    const name = key === "." && this.token.kind === "int64" ? this.advance().value : pointerName(this);
    const span = this.spanFrom(start);
    if (key === "@") return { kind: "linkProperty", source, name, span };
    if (key === ".<") return { kind: "backlink", source, name, span };
    return { kind: "pointer", source, name, optional: key === ".?>" || undefined, span };
  }

  private subscript(source: Expression, from: number): Expression {
    this.deepen();
    this.advance();
    const start = this.at(":") ? undefined : this.expression();
    if (start && this.accept("]")) return { kind: "index", source, index: start, span: this.spanFrom(from) };
    if (!this.accept(":")) this.unexpected("']' or ':'");
    const end = start && this.at("]") ? undefined : this.expression();
    this.expect("]");
    return { kind: "slice", source, start, end, span: this.spanFrom(from) };
  }
}
