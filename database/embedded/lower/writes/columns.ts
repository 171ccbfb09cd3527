// The values that a write puts in the columns of an object's table.
import type { StoredPointer } from "../../model/model.js";
import { identifier, type Sql, sql } from "../../sql.js";
import { columnOf, linkPropertyColumn } from "../../storage/layout.js";
import { nullOf } from "../relations/subquery.js";
import type { ObjectValue } from "../relations/value.js";
import { storedProperties, typeText } from "../types.js";
import { requireValue } from "./checks.js";

export interface ColumnValue {
  readonly name: Sql;
  readonly value: Sql;
}

export function columnValues(object: ObjectValue, pointers: readonly StoredPointer[]): ColumnValue[] {
  return pointers
    .filter((pointer) => !pointer.multi && pointer.name !== "id")
    .flatMap((pointer) => {
      const read = (stored: StoredPointer) => {
        const [type, property] = [typeText(stored.target), stored === pointer ? undefined : stored.name];
        return object.read({ kind: "column", pointer: pointer.name, property, type })?.sql() ?? nullOf(type);
      };
      const target = read(pointer);
      const properties = storedProperties(pointer).map((property) => ({
        name: identifier(linkPropertyColumn(pointer, property.name)),
        value: sql`case when ${target} is not null then ${requireValue(read(property), property, pointer)} end`,
      }));
      return [{ name: identifier(columnOf(pointer)), value: target }, ...properties];
    });
}
