// The object that a filter or an order looks at, and how they step from it along a link.
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { LinkView } from "../../schema/view.js";
import { linked, type Rows } from "./rows.js";
import { selectRows } from "./select.js";

export interface Place {
  readonly subject: Expression;
  /** False behind a single link that may be unset. */
  readonly isPresent: boolean;
  readonly narrowing?: Narrowing;
}

/** What a selection leaves of a link's targets, and of theirs in turn. It gives nothing for a link that it lacks. */
export type Narrowing = (link: LinkView, targets: Rows) => Followed | undefined;

export interface Followed {
  readonly targets: Rows;
  /** The selection's own arguments may have left out targets. */
  readonly isNarrowed?: boolean;
  readonly narrowing?: Narrowing;
}

/** The subject of the clause itself. */
export function here(narrowing?: Narrowing): Place {
  return { subject: ql.subject, isPresent: true, narrowing };
}

export function follow({ subject, narrowing }: Place, link: LinkView): Followed {
  const targets = linked(subject, link);
  return narrowing?.(link, targets) ?? { targets };
}

/** The target of a single link. */
export function behind(place: Place, link: LinkView): Place {
  const { targets, isNarrowed, narrowing } = follow(place, link);
  return { subject: selectRows(targets), isPresent: place.isPresent && link.required && !isNarrowed, narrowing };
}
