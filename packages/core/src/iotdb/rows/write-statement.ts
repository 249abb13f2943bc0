// Writes rows as an INSERT statement, for the tables whose names a tablet cannot hold.
import { MILLISECONDS_PER_DAY } from "../../base/time/units.js";
import type { Column } from "../../columns/column.js";
import { IoTDBError } from "../errors.js";
import { quoteName, quoteText } from "../quote.js";
import type { Tablet } from "./from-batches.js";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

/** The server reads a tablet's table as a path. It refuses other names, or makes a table of another. */
export function fitsTablet(table: string): boolean {
  return /^[a-z_]\w*$/i.test(table);
}

export function writeStatement(table: string, { schema, columns, rows }: Tablet): string {
  const names = schema.map(({ name }) => quoteName(name));
  const tuples = Array.from(
    rows,
    (row) => `(${columns.map((column) => literalAt(column, row)).join(", ")})`,
  );
  return `INSERT INTO ${quoteName(table)} (${names.join(", ")}) VALUES ${tuples.join(", ")}`;
}

function literalAt(column: Column, row: number): string {
  if (column.valid?.[row] === 0) return "NULL";
  const { bytes, offsets } = column;
  switch (column.type) {
    case "BOOLEAN":
      return String(bytes[row] === 1);
    case "INT32":
      return String(column.int32()[row]);
    case "INT64":
    case "TIMESTAMP":
      return String(column.int64At(row));
    case "FLOAT":
      return realLiteral(column.float32()[row]);
    case "DOUBLE":
      return realLiteral(column.float64()[row]);
    case "DATE":
      return quoteText(
        new Date(column.int32()[row] * MILLISECONDS_PER_DAY).toISOString().slice(0, 10),
      );
    case "BLOB": {
      const pairs = Array.from(bytes.subarray(offsets[row], offsets[row + 1]), (byte) =>
        byte.toString(16).padStart(2, "0"),
      );
      return `X'${pairs.join("")}'`;
    }
    default: {
      const text = utf8.decode(bytes.subarray(offsets[row], offsets[row + 1]));
      if (text === "null" || text === "NULL") throw unwritable(`the text '${text}'`);
      return quoteText(text);
    }
  }
}

function realLiteral(value: number): string {
  if (Number.isNaN(value)) return "'NaN'";
  if (!Number.isFinite(value)) throw unwritable(String(value));
  return Object.is(value, -0) ? "-0.0" : value.toExponential();
}

function unwritable(value: string): IoTDBError {
  return new IoTDBError(
    "INVALID_DATA",
    `IoTDB would store null for ${value} in this table. Use one whose name has only letters, digits and underscores.`,
  );
}
