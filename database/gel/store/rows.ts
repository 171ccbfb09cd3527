// Encodes objects as the rows of a Gel dump, which are messages of Postgres's binary `copy`.
import { _ScalarCodec, type _ICodec as Codec, ProtocolError } from "gel";
import { NamedTupleCodec } from "gel/dist/codecs/namedtuple.js";
import { ObjectCodec } from "gel/dist/codecs/object.js";
import { UUIDCodec } from "gel/dist/codecs/uuid.js";
import { WriteBuffer } from "gel/dist/primitives/buffer.js";
import { fieldsOf, list } from "../../dump/values.js";
import { DEFAULT_SESSION } from "../session.js";

const COPY_DATA = "d".charCodeAt(0);
const NULL = -1;
const ID_CODEC = new UUIDCodec("00000000000000000000000000000100", "std::uuid");

/** An array or a tuple names its elements' Postgres types. The server fills in all but these, which never change. */
const TYPE_OIDS = new Map([
  ["std::bool", 16],
  ["std::bytes", 17],
  ["std::int64", 20],
  ["std::int16", 21],
  ["std::int32", 23],
  ["std::str", 25],
  ["std::float32", 700],
  ["std::float64", 701],
  ["cal::local_time", 1083],
  ["std::decimal", 1700],
  ["std::uuid", 2950],
  ["std::json", 3802],
]);

const oidOf = (codec: Codec) => (codec instanceof _ScalarCodec && TYPE_OIDS.get(codec.typeName)) || 0;

/** A row gives the value of each column by name, and `undefined` for none. */
export type Row = (column: string) => unknown;

export function encodeRows(table: Codec, rows: readonly Row[]): Uint8Array {
  const names = columnNames(table);
  const codecs = table.getSubcodecs();
  const buffer = new WriteBuffer();
  for (const row of rows) {
    const fields = new WriteBuffer().writeInt16(names.length);
    for (const [index, codec] of codecs.entries()) {
      const value = row(names[index] ?? "");
      if (value === undefined) fields.writeInt32(NULL);
      else encodeValue(fields, codec, value);
    }
    const bytes = fields.unwrap();
    buffer.writeChar(COPY_DATA).writeInt32(bytes.length + 4);
    buffer.writeBuffer(bytes);
  }
  return buffer.unwrap();
}

function columnNames(table: Codec): string[] {
  if (table instanceof ObjectCodec) return table.getFields().map(({ name }) => name);
  if (table instanceof NamedTupleCodec) return table.getNames();
  throw new ProtocolError("the server describes a table in an unknown way");
}

function encodeValue(buffer: WriteBuffer, codec: Codec, value: unknown): void {
  const kind = codec.getKind();
  if (kind !== "array" && kind !== "tuple" && kind !== "namedtuple") {
    // An end of a link is described as an object, and stored as its id.
    (kind === "object" ? ID_CODEC : codec).encode(buffer, value, DEFAULT_SESSION.makeCodecContext());
    return;
  }
  const codecs = codec.getSubcodecs();
  const items = kind === "namedtuple" ? [...fieldsOf(value).values()] : list.parse(value);
  const content = new WriteBuffer();
  if (kind !== "array") content.writeInt32(codecs.length);
  for (const [index, element] of codecs.entries()) {
    if (kind === "array") {
      const [dimensions, hasNulls, lowerBound] = [1, 0, 1];
      for (const field of [dimensions, hasNulls, oidOf(element), items.length, lowerBound]) content.writeInt32(field);
      for (const item of items) encodeValue(content, element, item);
    } else encodeValue(content.writeInt32(oidOf(element)), element, items[index]);
  }
  buffer.writeBytes(content.unwrap());
}

const SEARCH_COLUMN = new WriteBuffer().writeString("__fts_document__").unwrap();
/** Sizes in a shape's descriptor: where its count of elements is, and what is around an element's name. */
const SHAPE = { countAt: 24, beforeName: 5, afterName: 4 };

/** The server computes the full-text index's column only for a table that comes without it. */
export function withoutSearchColumn(descriptor: Uint8Array): Uint8Array {
  const bytes = Buffer.from(descriptor);
  const name = bytes.lastIndexOf(SEARCH_COLUMN);
  if (name < 0) return descriptor;
  let shape = 0;
  while (shape + 4 + bytes.readInt32BE(shape) < bytes.length) shape += 4 + bytes.readInt32BE(shape);
  const [start, end] = [name - SHAPE.beforeName, name + SEARCH_COLUMN.length + SHAPE.afterName];
  bytes.writeInt32BE(bytes.readInt32BE(shape) - (end - start), shape);
  bytes.writeUInt16BE(bytes.readUInt16BE(shape + SHAPE.countAt) - 1, shape + SHAPE.countAt);
  return Buffer.concat([bytes.subarray(0, start), bytes.subarray(end)]);
}
