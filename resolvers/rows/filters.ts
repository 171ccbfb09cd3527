// Translates `filter`. A test on an unset value is neither true nor false, so `not` cannot simply negate: each part is
// asked either where it is true or where it is false, and `not` swaps the question.

import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { Connective, PointerTest, Quantifier } from "../../schema/filters.js";
import { scalar } from "../../schema/values.js";
import type { LinkView, PropertyView } from "../../schema/view.js";
import { badInput } from "../errors.js";
import type { Entry, Input } from "../input/input.js";
import { COSTS, type Translation } from "../translation.js";
import { compare, type Operand } from "./comparisons.js";
import { asFilter, type Condition, every, exists, fallible, fenced, mayFail, some, unless } from "./conditions.js";
import { behind, type Followed, follow, here, type Narrowing, type Place } from "./place.js";
import { linked, linkProperty, passing, property, type Rows } from "./rows.js";
import { selectRows } from "./select.js";

/** The object under test. `absent` asks what the filter says of a multi link without targets. */
type Tested = (Place & { readonly isEdge?: boolean }) | "absent";

export function filtered(rows: Rows, filter: Input | undefined, translation: Translation, narrowing?: Narrowing): Rows {
  return filter ? new Filter(translation).apply(rows, filter, here(narrowing)) : rows;
}

/** For a filter on the link's properties. */
export function edgeFiltered(rows: Rows, filter: Input | undefined, translation: Translation): Rows {
  return filter ? new Filter(translation).apply(rows, filter, { ...here(), isEdge: true }) : rows;
}

class Filter {
  constructor(private readonly translation: Translation) {}

  /** Tests that cannot fail are kept apart from those that can, so that an index may still serve them. */
  apply(rows: Rows, filter: Input, place: Tested): Rows {
    const tests = filter.entries.map((entry) => this.#entry(entry, place, true));
    return passing(passing(rows, every(tests.filter((test) => !mayFail(test)))), every(tests.filter(mayFail)));
  }

  /** Where the filter has the truth value `wanted`. */
  test(filter: Input, place: Tested, wanted: boolean): Condition {
    if (filter.isNull) return false;
    return (wanted ? every : some)(filter.entries.map((entry) => this.#entry(entry, place, wanted)));
  }

  #entry({ meaning, input }: Entry, place: Tested, wanted: boolean): Condition {
    this.translation.spend(COSTS.test);
    if (input.isNull) return false;
    if (meaning instanceof Connective) return this.#connective(meaning, input, place, wanted);
    if (place === "absent") return meaning instanceof PointerTest && this.#absent(meaning, input, wanted);
    if (meaning instanceof Quantifier) return this.#quantifier(meaning, input, place.subject, wanted);
    if (!(meaning instanceof PointerTest)) throw new Error(`${input.path} is not a filter`);
    const { pointer } = meaning;
    if (pointer.kind === "link") {
      if (pointer.multi) return this.#someTarget(follow(place, pointer), input, wanted);
      return this.test(input, behind(place, pointer), wanted);
    }
    const value = place.isEdge ? linkProperty(pointer) : property(place.subject, pointer);
    const isSet = place.isPresent && pointer.required;
    const test = pointer.multi
      ? this.#someValue(value, pointer, input, wanted)
      : compare({ value, type: pointer.type, isSet }, input, wanted, this.translation);
    // Gel fails where a subquery has a path of two links, and a later condition beside it has the same.
    const isFar = place.subject.kind === "pointer" && place.subject.source !== ql.subject;
    return fallible(isFar ? fenced(test) : test, pointer.source.computed);
  }

  #connective({ operator }: Connective, input: Input, place: Tested, wanted: boolean): Condition {
    if (operator === "not") return this.test(input, place, !wanted);
    if (operator === "exists") {
      const present = input.choice === wanted;
      if (place === "absent") return !present;
      return place.subject === ql.subject ? present : exists(place.subject, present);
    }
    const parts = input.items.map((item) => this.test(item, place, wanted));
    if (parts.length > 0) return ((operator === "and") === wanted ? every : some)(parts);
    // To Gel an empty `or` is no filter at all, which is too easy a way to change every row.
    if (operator === "or" && this.translation.isMutation)
      throw badInput(`${input.path} must not be empty in a mutation`);
    return wanted;
  }

  /** Behind a link without targets, all is unknown but that nothing exists. */
  #absent({ pointer }: PointerTest, filter: Input, wanted: boolean): Condition {
    if (pointer.kind === "link") return this.test(filter, "absent", wanted);
    return (wanted ? every : some)(
      filter.entries.map(({ name, input }) => name === "exists" && input.choice === !wanted),
    );
  }

  /** True or false, never unknown: some target passes, or there is none and the filter asks for just that. */
  #someTarget({ targets, narrowing }: Followed, filter: Input, wanted: boolean): Condition {
    const passes = this.test(filter, here(narrowing), true);
    const asksForNone = this.test(filter, "absent", true) === true;
    const holds = some([anyRow(targets, passes), asksForNone && exists(selectRows(targets), false)]);
    return wanted ? holds : unless(holds);
  }

  #someValue(values: Expression, { type }: PropertyView, filter: Input, wanted: boolean): Condition {
    const alias = this.translation.variable("value");
    const passes = compare({ value: ql.name(alias), type, isSet: true }, filter, true, this.translation);
    const asksForNone = filter.entries.every(({ name, input }) => name === "exists" && input.choice === false);
    const holds = some([
      fallible(exists({ kind: "select", alias, result: values, filter: asFilter(passes) }), mayFail(passes)),
      asksForNone && exists(values, false),
    ]);
    return wanted ? holds : unless(holds);
  }

  #quantifier({ quantifier, link }: Quantifier, input: Input, subject: Expression, wanted: boolean): Condition {
    if (quantifier === "count") return compare(countOf(subject, link), input, wanted, this.translation);
    const passes = this.test(input, here(), true);
    const broken = anyRow(linked(subject, link), quantifier === "every" ? unless(passes) : passes);
    return wanted ? unless(broken) : broken;
  }
}

function anyRow(rows: Rows, condition: Condition): Condition {
  return condition !== false && fallible(exists(selectRows(passing(rows, condition))), mayFail(condition));
}

export function countOf(subject: Expression, link: LinkView): Operand {
  return { value: ql.call("std::count", selectRows(linked(subject, link))), type: scalar("std::int64"), isSet: true };
}
