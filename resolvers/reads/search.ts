// Full-text search. Each object found carries its score, and is then filtered, sorted and shaped like any other.

import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { Json } from "../../schema/json.js";
import { HighlightField, MARKERS, ScoreField, SearchField } from "../../schema/reads/search.js";
import { scalar } from "../../schema/values.js";
import { badInput } from "../errors.js";
import type { Input } from "../input/input.js";
import type { Variables } from "../input/probe.js";
import { filtered } from "../rows/filters.js";
import { paged } from "../rows/paging.js";
import { fullyReadable, property, rowsOf, SUBJECT_ID } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { assembleField } from "../selection/fields.js";
import { objectShape, selectInto } from "../selection/selection.js";
import { eachObject, type Read } from "../selection/shape.js";
import { type FieldCall, translator } from "../translation.js";
import { highlighter } from "./highlights.js";

export const search = [
  translator(SearchField, ({ view }, field) => {
    const { args, translation } = field;
    const query = args("query");
    if (!query) return () => [];
    const language = view.source.searchLanguage ?? "eng";
    const [hit, scoreName] = [translation.variable("hit"), translation.variable("score")];
    const score = ql.path(ql.subject, scoreName);

    const all = rowsOf(view);
    const hits: Expression = {
      kind: "call",
      name: "std::fts::search",
      positional: [all.source, translation.value(query, scalar("std::str"), plainQuery)],
      named: [{ name: "language", value: ql.literal(language) }],
    };
    const scored = ql.shape(ql.path(ql.name(hit), "object"), [ql.computed(scoreName, ql.path(ql.name(hit), "score"))]);
    const source = ql.call("std::assert_distinct", ql.forEach(hit, hits, ql.select(scored)));
    // An index covers hidden text too, so an object with any is not searched. A subtype may have an index of its own.
    const searched = fullyReadable({ ...all, source }, (type) => type.searchable ?? view.source.searchable ?? []);
    const found = filtered(searched, args("filter"), translation);
    const order = [{ value: score, direction: "desc" as const }, { value: SUBJECT_ID }];

    const shape = objectShape(translation.operation.dialect);
    const read = assembleField(field, shape, (meaning, part) => {
      if (meaning instanceof ScoreField) return { expression: score };
      if (meaning instanceof HighlightField) return highlight(meaning, part, query, language);
      return selectInto(shape, translation, view, part.nodes);
    });
    const expression = selectRows(paged({ ...found, order }, args, translation), shape.elements);
    return { expression, multi: true, read: eachObject(read) };
  }),
];

const LONGEST_QUERY = 2000;
const LONGEST_MARKER = 100;

/** Gel would hand these characters to Postgres as operators. */
function plainQuery(query: Json | undefined): Json {
  if (String(query).length > LONGEST_QUERY)
    throw badInput(`A search query can have at most ${LONGEST_QUERY} characters`);
  return String(query).replace(/[&|!():*<>\\']/g, " ");
}

function highlight({ properties }: HighlightField, { args, shape }: FieldCall, query: Input, language: string): Read {
  const chosen = properties.get(String(args("field")?.choice));
  if (!chosen) return () => null;
  const textOf = shape.fetch(property(ql.subject, chosen));
  const [open, close, escapes] = [args("open"), args("close"), args("escape")];
  const mark = highlighter(language);
  return (row, variables) => {
    const text = textOf(row);
    if (typeof text !== "string") return null;
    return mark(text, String(query.read(variables)), {
      open: markerOf(open, variables) ?? MARKERS.open,
      close: markerOf(close, variables) ?? MARKERS.close,
      escapes: escapes?.read(variables) !== false,
    });
  };
}

/** A marker is repeated for every word found, and the database's bound on a result does not count it. */
function markerOf(marker: Input | undefined, variables: Variables): string | undefined {
  const text = marker?.read(variables);
  if (typeof text !== "string") return undefined;
  if (text.length <= LONGEST_MARKER) return text;
  throw badInput(`A highlight's markers can have at most ${LONGEST_MARKER} characters`);
}
