// The syntax tree of schema files.
import type { Located } from "./source.js";
import type { Expression, NamedExpression, TypeExpression, TypeName } from "./tree.js";

export type SchemaItem = Requirement | ModuleBlock | Definition;

export type Definition =
  | TypeDefinition
  | AbstractPointerDefinition
  | AbstractConstraintDefinition
  | AnnotationDefinition
  | AliasDefinition
  | GlobalDefinition
  | FunctionDefinition
  | OtherDefinition;

/** `using extension name`, `using future name` */
export interface Requirement extends Located {
  readonly kind: "extension" | "future";
  readonly name: string;
}

export interface ModuleBlock extends Located {
  readonly kind: "module";
  readonly name: string;
  readonly items: readonly SchemaItem[];
}

/** What stands between a declaration's braces. The parser admits only the members that suit the declaration. */
export interface Block {
  /** Also what follows `:=` in place of the braces. */
  readonly using?: Expression;
  /** `default`, `readonly`, `errmessage` and the like. */
  readonly fields: readonly NamedExpression[];
  readonly annotations: readonly NamedExpression[];
  readonly pointers: readonly PointerDeclaration[];
  readonly constraints: readonly ConstraintDeclaration[];
  readonly indexes: readonly IndexDeclaration[];
  readonly policies: readonly PolicyDeclaration[];
  readonly triggers: readonly TriggerDeclaration[];
  readonly rewrites: readonly RewriteDeclaration[];
  readonly onTargetDelete?: "restrict" | "deferred restrict" | "allow" | "delete source";
  readonly onSourceDelete?: "allow" | "delete target" | "delete target if orphan";
}

/** Its span ends before its block. */
export interface Declared extends Located {
  readonly name: string;
  readonly block: Block;
}

interface Extending {
  readonly bases: readonly TypeName[];
}

interface Qualified {
  readonly presence?: "required" | "optional";
  readonly multiplicity?: "single" | "multi";
  readonly target?: TypeExpression;
}

export interface TypeDefinition extends Declared, Extending {
  readonly kind: "objectType" | "scalarType";
  readonly abstract: boolean;
}

export interface AbstractPointerDefinition extends Declared, Extending {
  readonly kind: "abstractPointer";
  readonly keyword: "link" | "property";
}

export interface AbstractConstraintDefinition extends Declared, Extending {
  readonly kind: "abstractConstraint";
  readonly parameters: readonly ParameterDeclaration[];
  readonly on?: Expression;
}

export interface AnnotationDefinition extends Declared {
  readonly kind: "annotation";
  readonly inheritable: boolean;
}

export interface AliasDefinition extends Declared {
  readonly kind: "alias";
}

export interface GlobalDefinition extends Declared, Qualified {
  readonly kind: "global";
}

export interface FunctionDefinition extends Declared {
  readonly kind: "function";
  readonly parameters: readonly ParameterDeclaration[];
  readonly result: TypeExpression;
  readonly returns: "single" | "optional" | "set";
}

export interface OtherDefinition extends Declared {
  readonly kind: "permission" | "abstractIndex";
}

export interface ParameterDeclaration extends Located {
  readonly name: string;
  readonly kind: "positional" | "named" | "variadic";
  readonly passing: "single" | "optional" | "set";
  readonly type: TypeExpression;
  readonly default?: Expression;
}

export interface PointerDeclaration extends Declared, Extending, Qualified {
  readonly keyword?: "link" | "property";
  readonly overloaded: boolean;
}

export interface ConstraintDeclaration extends Declared {
  readonly delegated: boolean;
  readonly arguments: readonly Expression[];
  readonly on?: Expression;
  readonly except?: Expression;
}

export interface IndexDeclaration extends Located {
  readonly name?: string;
  readonly on: Expression;
  readonly except?: Expression;
  readonly block: Block;
}

export interface PolicyDeclaration extends Declared {
  readonly when?: Expression;
  readonly effect: "allow" | "deny";
  readonly accesses: readonly ("all" | "select" | "insert" | "update" | "update read" | "update write" | "delete")[];
  readonly using?: Expression;
}

export interface TriggerDeclaration extends Declared {
  readonly timing: "after" | "after commit of";
  readonly kinds: readonly ("insert" | "update" | "delete")[];
  readonly scope: "each" | "all";
  readonly when?: Expression;
  readonly action: Expression;
}

export interface RewriteDeclaration extends Located {
  readonly kinds: readonly ("insert" | "update")[];
  readonly using: Expression;
}
