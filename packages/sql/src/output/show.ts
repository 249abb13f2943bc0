import { displayWidth } from "@tsfile-js/core/internal";
import { DataType, type Schema, type Table, type Vector } from "apache-arrow";
import { sqlTypeOf } from "../plan/arrow-types.js";
import { typeText } from "../plan/types.js";
import { dateText, floatText, hexPairs, timestampText } from "./spark-text.js";
import { columnsOf, nanosAt, valueAt } from "./values.js";

const LEAST_WIDTH = 3;
const MILLIS_PER_DAY = 86_400_000;

const ESCAPES = new Map([
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
  ["\f", "\\f"],
  ["\b", "\\b"],
  ["\v", "\\v"],
  ["\x07", "\\a"],
]);

const SCHEMA_NAMES = new Map([
  ["tinyint", "byte"],
  ["smallint", "short"],
  ["int", "integer"],
  ["bigint", "long"],
]);

/** Spark's `show` text for up to `rows` rows. A `truncate` of 0 keeps cells whole. */
export function tableText(table: Table, rows: number, truncate: number): string {
  const lines = [table.schema.fields.map((field) => field.name)];
  for (const batch of table.batches) {
    const columns = columnsOf(batch);
    for (let row = 0; row < batch.numRows && lines.length <= rows; row++) {
      lines.push(columns.map((column) => cellText(column, row)));
    }
  }
  const header = lines[0].map(escape);
  const body = lines.slice(1).map((line) => line.map((cell) => shorten(escape(cell), truncate)));
  const widths = header.map((name, index) =>
    body.reduce(
      (widest, line) => Math.max(widest, displayWidth(line[index])),
      Math.max(LEAST_WIDTH, displayWidth(name)),
    ),
  );

  const layOut = (line: string[]): string => {
    const cells = line.map((cell, index) => {
      const gap = " ".repeat(widths[index] - displayWidth(cell));
      return truncate > 0 ? gap + cell : cell + gap;
    });
    return `|${cells.join("|")}|`;
  };
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const note =
    table.numRows > rows ? `only showing top ${rows} ${rows === 1 ? "row" : "rows"}` : "";
  return [rule, layOut(header), rule, ...body.map(layOut), rule, note].join("\n");
}

/** Spark's `printSchema` text. */
export function schemaText(schema: Schema): string {
  const lines = schema.fields.map((field) => {
    const type = typeText(sqlTypeOf(field)).toLowerCase();
    const name = SCHEMA_NAMES.get(type) ?? type;
    return ` |-- ${escape(field.name)}: ${name} (nullable = ${String(field.nullable)})\n`;
  });
  return `root\n${lines.join("")}`;
}

function cellText(column: Vector, row: number): string {
  const type = column.type as DataType;
  const value = valueAt(column, row);
  if (value === null) return "NULL";
  if (DataType.isTimestamp(type)) return timestampText(nanosAt(column, row));
  if (value instanceof Date) return dateText(value.getTime() / MILLIS_PER_DAY);
  if (value instanceof Uint8Array) return `[${hexPairs(value).join(" ")}]`;
  if (DataType.isFloat(type)) return floatText(Number(value), type.ArrayType === Float32Array);
  return String(value);
}

/** Spark lets other control characters through, but a file's text must not drive the terminal. */
function escape(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) =>
      ESCAPES.get(control) ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function shorten(text: string, width: number): string {
  if (width === 0 || text.length <= width) return text;
  return width < 4 ? text.slice(0, width) : `${text.slice(0, width - 3)}...`;
}
