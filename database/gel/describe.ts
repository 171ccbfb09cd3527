// Turns the codecs that the server describes a query with into a `QueryDescription`.
import { _ScalarCodec, type _ICodec as Codec, UnsupportedFeatureError } from "gel";
import { Capabilities, type ParseResult } from "gel/dist/baseConn.js";
import { EnumCodec } from "gel/dist/codecs/enum.js";
import { NamedTupleCodec } from "gel/dist/codecs/namedtuple.js";
import { ObjectCodec } from "gel/dist/codecs/object.js";
import { Cardinality as WireCardinality } from "gel/dist/ifaces.js";
import type { Cardinality, QueryDescription, ResultField, ResultType } from "../../edgeql/catalog.js";

export function toDescription([cardinality, input, output, capabilities]: ParseResult): QueryDescription {
  return {
    parameters: fieldsOf(input).map(({ name, type, required }) => ({ name, type, optional: !required })),
    result: toType(output),
    cardinality: toCardinality(cardinality),
    writes: (capabilities & Capabilities.MODIFICATONS) !== 0,
  };
}

function toCardinality(cardinality: WireCardinality): Cardinality {
  return {
    required: cardinality === WireCardinality.ONE || cardinality === WireCardinality.AT_LEAST_ONE,
    multi: cardinality === WireCardinality.MANY || cardinality === WireCardinality.AT_LEAST_ONE,
  };
}

function fieldsOf(codec: Codec): ResultField[] {
  if (!(codec instanceof ObjectCodec)) return [];
  const fields = codec.getFields();
  // An implicit `id` is in the JSON only where the shape has nothing else.
  const onlyImplicit = fields.every((field) => field.implicit);
  return fields.flatMap(({ name, implicit, cardinality }, index) =>
    implicit && !onlyImplicit ? [] : { name, type: toType(part(codec, index)), ...toCardinality(cardinality) },
  );
}

function part(codec: Codec, index: number): Codec {
  return codec.getSubcodecs()[index] ?? undescribable();
}

function undescribable(): never {
  throw new UnsupportedFeatureError("the statement has no result that can be described");
}

function toType(codec: Codec): ResultType {
  if (codec instanceof EnumCodec) return { kind: "scalar", name: codec.typeName, labels: codec.values };
  if (codec instanceof _ScalarCodec) {
    const name = (codec.ancestors?.at(-1) ?? codec).typeName;
    return { kind: "scalar", name: name.replace(/^cal::/, "std::cal::") };
  }
  const kind = codec.getKind();
  switch (kind) {
    case "object":
      return { kind: "shape", fields: fieldsOf(codec) };
    case "set":
      return toType(part(codec, 0));
    case "array":
    case "range":
    case "multirange":
      return { kind, element: toType(part(codec, 0)) };
    case "tuple":
    case "namedtuple": {
      const names = codec instanceof NamedTupleCodec ? codec.getNames() : undefined;
      const elements = codec.getSubcodecs().map((element, index) => ({
        ...(names && { name: names[index] }),
        type: toType(element),
      }));
      return { kind: "tuple", elements };
    }
    default:
      return undescribable();
  }
}
