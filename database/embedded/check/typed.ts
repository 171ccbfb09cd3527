// The typed tree: what `check/` makes of a query, and all that `lower/` sees of it.
// Names are resolved, casts are explicit, and aliases, computed pointers and schema functions are written out.
// Subtrees may be shared. Scoping is lexical.

import type { Cardinality } from "../../../edgeql/catalog.js";
import type { Located } from "../../../edgeql/source.js";
import type { Access, ObjectType, Passing, StoredGlobal, StoredPointer, Trigger, Volatility } from "../model/model.js";
import type { Type } from "../model/types.js";
import type { Implementation } from "../stdlib/signature.js";

export type Typed = Node & Located & Facts;

export interface Facts {
  readonly type: Type;
  readonly cardinality: Cardinality;
  /** The greatest in the subtree, the elements of a shape included. A reference to a binding is immutable. */
  readonly volatility: Volatility;
}

/** A variable. It is known by its identity; the name is for people. */
export interface Binding {
  readonly name: string;
}

export type Node =
  /** `value` is text that Postgres reads as that type; for bytes, hex digits. */
  | { readonly kind: "literal"; readonly value: string }
  | { readonly kind: "parameter"; readonly name: string }
  /** The value that the caller set, without the default. */
  | { readonly kind: "global"; readonly global: StoredGlobal }
  | { readonly kind: "reference"; readonly binding: Binding }
  /** Its members have its type already. With none, it is the empty set. */
  | { readonly kind: "union"; readonly members: readonly Typed[] }
  /** All objects of its type. */
  | { readonly kind: "extent" }
  /** A stored pointer or `id`, for each source object. It removes no duplicates: `distinct` does that. */
  | { readonly kind: "step"; readonly source: Typed; readonly name: string }
  /** The objects of its type that have the source in a stored link of that name. It too keeps duplicates. */
  | { readonly kind: "backlink"; readonly source: Typed; readonly name: string }
  /** Of the stored link by which each source object was reached, or as a shape set it with `@name := …`. */
  | { readonly kind: "linkProperty"; readonly source: Typed; readonly name: string }
  /** An element of the source's view, or of a view before that, for each source object. */
  | { readonly kind: "element"; readonly source: Typed; readonly element: ViewElement }
  /** The source objects that have one of this node's concrete types. */
  | { readonly kind: "narrow"; readonly source: Typed }
  | { readonly kind: "typeTest"; readonly source: Typed; readonly concrete: readonly ObjectType[] }
  /** `source.__type__.name` */
  | { readonly kind: "typeName"; readonly source: Typed }
  | { readonly kind: "tuple" | "array"; readonly elements: readonly Typed[] }
  | { readonly kind: "tupleElement"; readonly source: Typed; readonly index: number }
  /** A function, an operator or a cast. There is an argument for every parameter, with that parameter's type. */
  | Call
  /** The source's values under another type with the same representation. */
  | { readonly kind: "retype"; readonly source: Typed }
  | { readonly kind: "coalesce"; readonly left: Typed; readonly right: Typed }
  | { readonly kind: "conditional"; readonly condition: Typed; readonly consequent: Typed; readonly alternative: Typed }
  /** Binds a whole set. A volatile one is evaluated once. */
  | { readonly kind: "let"; readonly binding: Binding; readonly value: Typed; readonly body: Typed }
  | For
  | Select
  /** Applies `view` to the source objects; with no source, it is one free object. */
  | { readonly kind: "shape"; readonly source?: Typed; readonly view: View }
  /** Reads without access policies, as a policy's own expressions do. */
  | { readonly kind: "unrestricted"; readonly body: Typed }
  | Group
  | Insert
  | Update
  | { readonly kind: "delete"; readonly source: Typed };

export interface Call {
  readonly kind: "call";
  /** A signature's name, or a phrase such as "implicit cast". Inference and the lowering of conditions go by it. */
  readonly name: string;
  readonly implementation: Implementation;
  readonly arguments: readonly Argument[];
}

export interface Argument {
  readonly value: Typed;
  readonly passing: Passing;
}

export interface For {
  readonly kind: "for";
  readonly binding: Binding;
  readonly source: Typed;
  /** An empty source runs the body once, with an empty binding. */
  readonly optional: boolean;
  readonly body: Typed;
}

/** `binding` is each element in turn, for the filter and the order. A filter passes if any of its values is true. */
export interface Select {
  readonly kind: "select";
  readonly binding: Binding;
  readonly source: Typed;
  readonly filter?: Typed;
  readonly order: readonly { readonly value: Typed; readonly descending: boolean; readonly emptyFirst: boolean }[];
  readonly offset?: Typed;
  readonly limit?: Typed;
}

/** A shape. Its elements are evaluated where they are used, with the variables of the place where it was applied. */
export interface View {
  /** The source object, with the view that it had before. */
  readonly subject: Binding;
  /** What the output shows, in order. A view that an element or a variable keeps is reached through `previous`. */
  readonly elements: readonly ViewElement[];
  readonly previous?: View;
}

export interface ViewElement {
  /** With `@` before a link property's. */
  readonly name: string;
  readonly value: Typed;
  /** Whether the output is a list, which a declaration can ask for whatever the value's cardinality. */
  readonly multi: boolean;
  /** Written with `:=`. */
  readonly computed: boolean;
}

export interface Group {
  readonly kind: "group";
  readonly source: Typed;
  /** Each source element in turn, for the keys. */
  readonly element: Binding;
  /** A key's binding is seen by later keys, and by the body, where it is empty if the group's set lacks it. */
  readonly keys: readonly { readonly binding: Binding; readonly value: Typed }[];
  /** Grouping sets, as positions in `keys`. */
  readonly sets: readonly (readonly number[])[];
  /** For the body: the group's elements, and the position of its grouping set as an `int64`. */
  readonly elements: Binding;
  readonly set: Binding;
  readonly body: Typed;
}

/** A value has the pointer's type, and is single unless the pointer is multi. Lowering checks `required`. */
export interface Assignment {
  readonly name: string;
  readonly operator: ":=" | "+=" | "-=";
  readonly value: Typed;
  /** Defaults of link properties, for the targets that come without them. */
  readonly linkDefaults: readonly { readonly property: StoredPointer; readonly value: Typed }[];
}

/** Assignments that are made together. They see the object, as the stages before left it, as `subject`. */
export interface Stage {
  readonly subject: Binding;
  readonly assignments: readonly Assignment[];
}

export interface Insert {
  readonly kind: "insert";
  readonly objectType: ObjectType;
  /** What was written, then defaults and sequences, then rewrites. `id` is generated unless it is assigned. */
  readonly stages: readonly Stage[];
  readonly conflict?: Conflict;
}

export interface Conflict {
  /** How many stages run before the test; those after it run only if there is no conflict. */
  readonly after: number;
  readonly subject: Binding;
  /** The stored objects that the subject conflicts with. */
  readonly existing: Typed;
  /** The parts of each key by which the subject gives way to one from an earlier turn of a loop, instead of failing. */
  readonly yieldsBy: readonly (readonly Typed[])[];
  /** `binding` is each of those objects that the caller may see. */
  readonly otherwise?: { readonly binding: Binding; readonly body: Typed };
}

export interface Update {
  readonly kind: "update";
  readonly source: Typed;
  /** Its subject is the source object, which the rewrites know as `__old__`. */
  readonly stage: Stage;
  readonly rewrites: ReadonlyMap<ObjectType, Stage>;
}

/** The schema's rules that lowering applies wherever it reads or writes a type. */
export interface Rules {
  /** None if the concrete type has no policies at all. */
  policy(type: ObjectType, access: Access): AccessRule | undefined;
  trigger(trigger: Trigger): TriggerRule;
}

/** Access needs a true `allow` and no true `deny`. The conditions are `unrestricted` already. */
export interface AccessRule {
  readonly subject: Binding;
  readonly allow: readonly { readonly condition: Typed; readonly message?: string }[];
  readonly deny: readonly { readonly condition: Typed; readonly message?: string }[];
}

/** The bindings are one object or all of them, by the trigger's scope. The action includes its `when`. */
export interface TriggerRule {
  readonly old: Binding;
  readonly new: Binding;
  readonly action: Typed;
}
