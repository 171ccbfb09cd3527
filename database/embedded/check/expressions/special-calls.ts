// The functions that depend on the schema or the session, and so have no signature in the library.

import { InvalidReferenceError, InvalidValueError, QueryError } from "gel";
import { errorAt, unsupported } from "../../../../edgeql/errors.js";
import type { Call } from "../../../../edgeql/tree.js";
import { lookUp } from "../../model/lookup.js";
import { isFullText } from "../../model/members.js";
import type { ScalarType } from "../../model/model.js";
import { std } from "../../model/standard.js";
import { isSequence, typeName } from "../../model/types.js";
import { scalarImplementation } from "../../stdlib/define.js";
import { fullText } from "../../stdlib/index.js";
import * as nodes from "../nodes.js";
import { checkIndex } from "../schema/constraints.js";
import { type Scope, typeOf } from "../scope.js";
import type { Typed } from "../typed.js";
import { expect } from "../types/conversions.js";
import { groupTypes } from "../types/pointers.js";
import { checkOperands } from "./calls.js";

export function nextInSequence(type: ScalarType): Typed {
  return nodes.call(
    "std::sequence_next",
    { kind: "intrinsic", name: "sequence_next" },
    [],
    type,
    nodes.ONE,
    "volatile",
  );
}

function sequenceNext(call: Call, scope: Scope): Typed {
  const [argument, ...others] = [...call.positional, ...call.named.map(({ value }) => value)];
  if (argument?.kind !== "introspect" || others.length > 0) {
    throw unsupported("sequence_next() of anything but 'introspect <sequence type>'", call);
  }
  const type = typeOf(argument.type, scope);
  if (isSequence(type)) return nodes.retype(nextInSequence(type), std.int64);
  throw errorAt(InvalidValueError, `'${typeName(type)}' is not a sequence type`, argument);
}

/** An object's text, as its type's index sees it. A type with no such index has none. */
function documentOf(object: Typed, scope: Scope): Typed {
  const types = object.type.kind === "objects" ? object.type.concrete : [];
  const groups = groupTypes(types, (type) => type.indexes.findLast(isFullText));
  const documents = [...groups].flatMap(([index, concrete]) => {
    const declarer = concrete[0]?.ancestors.findLast((type) => index && type.indexes.includes(index)) ?? concrete[0];
    if (!index || !declarer) return [];
    const { subject, key } = checkIndex(scope.context, index, declarer);
    const type = { kind: "objects", members: [[declarer]], concrete } as const;
    const source = groups.size === 1 ? object : nodes.narrow(object, type);
    return key.map((document) => nodes.forEach(subject, source, document));
  });
  const [first = nodes.empty(std.document), ...others] = documents;
  return others.reduce((left, right) => nodes.coalesce(left, right, std.document), first);
}

function search(call: Call, scope: Scope): Typed {
  const operands = checkOperands(call, scope);
  const [objects, text, ...extra] = operands.filter(({ name }) => name === undefined).map(({ value }) => value);
  const named = new Map(operands.flatMap(({ name, value }) => (name === undefined ? [] : [[name, value] as const])));
  const unknown = [...named.keys()].some((name) => name !== "language" && name !== "weights");
  if (objects?.type.kind !== "objects" || !text || extra.length > 0 || unknown) {
    throw errorAt(QueryError, "fts::search takes objects, a query, and perhaps 'language' and 'weights'", call);
  }
  if (!objects.type.members.every((member) => member.some(({ indexes }) => indexes.some(isFullText)))) {
    throw errorAt(
      InvalidReferenceError,
      `fts::search() requires an fts::index on type '${typeName(objects.type)}'`,
      call,
    );
  }
  const weightsType = { kind: "array", element: std.float64 } as const;
  const weights = expect(named.get("weights") ?? nodes.empty(weightsType), weightsType, "'weights'", call);
  const language = named.get("language");
  const english = nodes.literal("eng");
  const given = language ? expect(language, std.str, "'language'", call) : english;
  const codes = given.cardinality.required ? given : nodes.coalesce(given, english, std.str);
  const found = (query: Typed, code: Typed) => {
    const args = (object: Typed) => [documentOf(object, scope), query, code].map(nodes.single);
    const matches = nodes.where(objects, (object) => nodes.call("matches", fullText.matches, args(object), std.bool));
    return nodes.mapEach(matches, (object) => {
      const score = nodes.call("score", fullText.score, [...args(object), nodes.optional(weights)], std.float32);
      return nodes.tuple([object, score], ["object", "score"]);
    });
  };
  // Constants and parameters stay in the filter, where Postgres can hand them to the index.
  const each = (value: Typed, build: (value: Typed) => Typed) =>
    value.cardinality.multi || nodes.isVolatile(value) ? nodes.mapEach(value, build) : build(value);
  return each(expect(text, std.str, "the query", call), (query) => each(codes, (code) => found(query, code)));
}

const ISOLATION: ScalarType = {
  ...std.Endian,
  name: "sys::TransactionIsolation",
  labels: ["RepeatableRead", "Serializable"],
};

function transactionIsolation(call: Call): Typed {
  if (call.positional.length + call.named.length > 0)
    throw errorAt(QueryError, `${call.name} takes no arguments`, call);
  const setting = "current_setting('transaction_isolation')";
  const label = scalarImplementation(
    `case ${setting} when 'serializable' then 'Serializable' else 'RepeatableRead' end`,
  );
  return nodes.call(call.name, label, [], ISOLATION, nodes.ONE, "stable");
}

const SPECIAL = new Map([
  ["std::sequence_next", sequenceNext],
  ["std::fts::search", search],
  ["sys::get_transaction_isolation", transactionIsolation],
]);

export function checkSpecialCall(call: Call, scope: Scope): Typed | undefined {
  const { model } = scope.context;
  const found = lookUp(model, scope.namespace, call.name, (name) => model.functions.get(name) ?? SPECIAL.get(name));
  return typeof found === "function" ? found(call, scope) : undefined;
}
