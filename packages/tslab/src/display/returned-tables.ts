// The kernel hands a cell's last value to `console.log`, so that is where a table can be caught.
import { inspect } from "node:util";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { messageOf } from "@tsfile-js/core/internal/errors";
import { conformData, conformField } from "@tsfile-js/sql/internal/types";
import { type RecordBatch, Schema, Table } from "apache-arrow";
import { display } from "../kernel/jupyter.js";
import { sessionZone } from "../spark.js";
import { tableBundle } from "./table.js";

const LAYOUT = { rows: 20, truncate: 20, isVertical: false };

export function showReturnedTables(copy: { Table: { prototype: Table } }): void {
  Object.defineProperty(copy.Table.prototype, inspect.custom, {
    configurable: true,
    value(this: Table, depthLeft: number | null): string {
      const size = `Table(${this.numRows} rows, ${this.numCols} columns)`;
      // Inside an array or object, it is only named.
      if (depthLeft !== inspect.defaultOptions.depth) return size;
      try {
        display(tableBundle(headOf(this), { ...LAYOUT, zone: sessionZone() }, this.numRows));
        return "";
      } catch (error) {
        // Such as for a type that SQL lacks. Looking at a value must not fail the cell.
        return `${size}: ${messageOf(error)}`;
      }
    },
  });
}

/** The first rows and one more, in types that the session can print. */
function headOf(table: Table): Table {
  const schema = new Schema(table.schema.fields.map((field) => conformField(field)));
  const batches: RecordBatch[] = [];
  let left = LAYOUT.rows + 1;
  for (const { data, numRows } of table.batches) {
    const length = Math.min(left, numRows);
    if (length === 0) continue;
    const children = schema.fields.map((field, index) =>
      conformData(data.children[index].slice(0, length), field),
    );
    batches.push(batchOf(schema, children, length));
    left -= length;
  }
  return new Table(schema, batches);
}
