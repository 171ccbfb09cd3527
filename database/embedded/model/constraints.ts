// Constraints: abstract ones, their use on a type or a pointer, and how heirs take them over.
import { InvalidConstraintDefinitionError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import { print } from "../../../edgeql/printer/index.js";
import type { ConstraintDeclaration, ParameterDeclaration } from "../../../edgeql/sdl.js";
import type { Located } from "../../../edgeql/source.js";
import { mapChildren } from "../../../edgeql/traverse.js";
import type { Expression } from "../../../edgeql/tree.js";
import { annotationsOf, codeOf, messageField } from "./fields.js";
import { firstOf, onDemand } from "./inheritance.js";
import { shortName } from "./lookup.js";
import type { Code, Constraint, Declaration, ObjectType } from "./model.js";
import { alreadyDeclared, type Defined, type Outline } from "./outline.js";
import { isStandardName } from "./standard.js";

interface AbstractConstraint {
  readonly name: string;
  readonly exclusive: boolean;
  readonly parameters: readonly ParameterDeclaration[];
  readonly on?: Code;
  readonly condition?: Code;
  readonly message?: string;
}

/** A constraint as heirs see it. */
export interface HeldConstraint {
  readonly template: Omit<Constraint, "owner">;
  /** None while it waits for an heir: it is delegated, or on an abstract pointer. */
  readonly inForce?: Constraint;
}

export interface Subject extends Pick<Declaration, "name" | "annotations"> {
  readonly kind: "scalar type" | "object type" | "pointer" | "abstract pointer";
  readonly owner?: ObjectType;
}

export function inForce(held: readonly HeldConstraint[]): Constraint[] {
  return held.flatMap((constraint) => constraint.inForce ?? []);
}

export class Constraints {
  constructor(private readonly outline: Outline) {
    for (const definition of outline.all("abstractConstraint")) this.abstract(definition);
  }

  /** A subject's own constraints together with those of its parents. */
  merge(
    subject: Subject,
    module: string,
    declarations: readonly ConstraintDeclaration[],
    parents: readonly (readonly HeldConstraint[])[],
  ): HeldConstraint[] {
    const inherited = [...new Set(parents.flat())];
    if (declarations.length === 0 && inherited.every((held) => held.inForce)) return inherited;
    const own = new Map<string, HeldConstraint>();
    for (const declaration of declarations) {
      const held = this.declare(subject, module, declaration);
      const { name, identity } = held.template;
      const earlier = own.get(identity);
      if (earlier) throw alreadyDeclared(`constraint '${name}'`, declaration, earlier.template);
      if (declaration.delegated && inherited.some(({ inForce }) => inForce?.identity === identity)) {
        const reason = `cannot redefine constraint '${name}' as delegated: an ancestor enforces it`;
        throw errorAt(InvalidConstraintDefinitionError, reason, declaration);
      }
      own.set(identity, declaration.delegated ? held : enforce(held, subject));
    }
    // An ancestor's exclusive constraint spans more objects than the same one declared again, so it stays.
    const kept = inherited.filter(
      ({ inForce }) => inForce && !(inForce.condition && own.get(inForce.identity)?.inForce),
    );
    const added = new Map(own);
    for (const held of inherited) {
      const { identity } = held.template;
      if (!held.inForce && !added.has(identity)) added.set(identity, enforce(held, subject));
    }
    for (const { template } of kept) added.delete(template.identity);
    return [...kept, ...added.values()];
  }

  private readonly abstract = onDemand((definition: Defined<"abstractConstraint">): AbstractConstraint => {
    const { name, module, block } = definition;
    const bases = definition.bases.map((base) => this.find(module, base));
    const lineage = [
      {
        on: codeOf(definition.on, module),
        condition: codeOf(block.using, module),
        message: messageField(block),
      },
      ...bases,
    ];
    annotationsOf(this.outline, module, block);
    for (const base of bases) {
      if (base.parameters.every((parameter, index) => parameter.name === definition.parameters[index]?.name)) continue;
      const reason = `abstract constraint '${name}' must begin with the parameters of '${base.name}'`;
      throw errorAt(InvalidConstraintDefinitionError, reason, definition, `they are (${parameterNames(base)})`);
    }
    return {
      name,
      exclusive: name === "std::exclusive" || (!block.using && bases.some((base) => base.exclusive)),
      parameters: definition.parameters,
      on: firstOf(lineage, ({ on }) => on),
      condition: firstOf(lineage, ({ condition }) => condition),
      message: firstOf(lineage, ({ message }) => message),
    };
  });

  private find(module: string, reference: Located & { name: string }): AbstractConstraint {
    return this.abstract(this.outline.find("abstractConstraint", "constraint", module, reference));
  }

  private declare(subject: Subject, module: string, declaration: ConstraintDeclaration): HeldConstraint {
    const base = this.find(module, declaration);
    checkUse(base, declaration, subject);
    const values = bindArguments(base, declaration, module);
    const on = codeOf(declaration.on, module) ?? placed(base.on, declaration);
    const except = codeOf(declaration.except, module);
    const texts = new Map([...values].map(([name, { expression }]) => [name, print(expression)]));
    const clauses = [on, except].map((code) => code && print(code.expression));
    const identity = JSON.stringify([base.name, [...texts], clauses]);
    texts.set("__subject__", subject.annotations["std::title"] ?? shortName(subject.name));
    const message = messageField(declaration.block) ?? base.message ?? "invalid {__subject__}";
    const template = {
      name: base.name,
      identity,
      span: declaration.span,
      annotations: annotationsOf(this.outline, module, declaration.block),
      on,
      except,
      condition: placed(base.condition, declaration),
      arguments: values,
      message: filledIn(message, texts),
    };
    return { template };
  }
}

/** `{name}` is a placeholder, and `{{name}}` is that text itself. */
function filledIn(message: string, texts: ReadonlyMap<string, string>): string {
  return message.replace(/\{(\{.*\})\}|\{(\w+)\}/g, (whole, escaped, name) => escaped ?? texts.get(name) ?? whole);
}

function enforce(held: HeldConstraint, { kind, owner }: Subject): HeldConstraint {
  return kind === "abstract pointer" ? held : { ...held, inForce: { ...held.template, owner } };
}

function checkUse(base: AbstractConstraint, declaration: ConstraintDeclaration, subject: Subject): void {
  const fault = (reason: string, hint?: string) => errorAt(InvalidConstraintDefinitionError, reason, declaration, hint);
  if (!base.exclusive && !base.condition) throw fault(`missing constraint expression in ${base.name}`);
  if (base.on && declaration.on)
    throw fault(`subjectexpr is already defined for ${base.name}`, "remove the 'on' clause");
  if (base.exclusive && subject.kind === "scalar type") {
    throw fault(`abstract constraint '${base.name}' may not be used on scalar types`, "put it on the property");
  }
  if (subject.kind === "object type" && !base.on && !declaration.on) {
    throw fault(
      "constraints on object types must have an 'on' clause",
      `write: constraint ${declaration.name} on (.name)`,
    );
  }
}

function parameterNames({ parameters }: AbstractConstraint): string {
  return parameters.map(({ name }) => name).join(", ");
}

/** A variadic parameter gets its arguments as one array. */
function bindArguments(
  base: AbstractConstraint,
  declaration: ConstraintDeclaration,
  module: string,
): Map<string, Code> {
  const given = declaration.arguments;
  const mismatch = () => {
    const names = parameterNames(base);
    const reason = `constraint '${base.name}' takes ${names ? `the arguments (${names})` : "no arguments"}`;
    const hint = base.name === "std::expression" ? "write: constraint expression on (…)" : undefined;
    return errorAt(InvalidConstraintDefinitionError, reason, declaration, hint);
  };
  if (given.length > base.parameters.length && base.parameters.at(-1)?.kind !== "variadic") throw mismatch();
  const values = base.parameters.map((parameter, index): [string, Code] => {
    const first = given[index] ?? parameter.default;
    if (!first) throw mismatch();
    const rest: Expression = { kind: "array", elements: given.slice(index), span: declaration.span };
    return [parameter.name, { expression: parameter.kind === "variadic" ? rest : first, module }];
  });
  return new Map(values);
}

/** A fault in a standard constraint's expression lies where the schema uses it. */
function placed(code: Code | undefined, { span }: Located): Code | undefined {
  const move = (node: Expression): Expression => ({ ...mapChildren(node, move), span });
  return code && isStandardName(`${code.module}::`) ? { ...code, expression: move(code.expression) } : code;
}
