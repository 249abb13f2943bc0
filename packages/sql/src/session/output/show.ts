import {
  align,
  type Alignment,
  formatDecimal,
  formatOffset,
  widest,
} from "@tsfile-js/core/internal/text";
import type { Zone } from "@tsfile-js/core/internal/time";
import { fromData, type PlainValue } from "@tsfile-js/formats/internal/values";
import { DataType, type Field, type Schema, type Table, type Timestamp } from "apache-arrow";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { catalogText, isNested } from "../../types/sql-types.js";
import { nanosOf } from "./values.js";
import * as spark from "../../types/spark-text.js";

export interface TableLayout {
  readonly rows: number;
  /** The widest cell. 0 keeps cells whole. */
  readonly truncate: number;
  readonly isVertical: boolean;
  readonly zone: Zone;
}

type TimeText = (nanos: bigint) => string;

const LEAST_WIDTH = 3;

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

/** Spark's `show` text. */
export function tableText(table: Table, { rows, truncate, isVertical, zone }: TableLayout): string {
  const header = table.schema.fields.map(({ name }) => escapeControls(name));
  // An offset makes a time longer than Spark's usual width, and must not be cut off.
  const widths = table.schema.fields.map(({ type }) =>
    zone.fixed !== 0 && DataType.isTimestamp(type) ? 0 : truncate,
  );
  const body = cellsOf(table, zone, true)
    .slice(0, rows)
    .map((line) => line.map((cell, index) => shorten(escapeControls(cell), widths[index])));
  const lines = isVertical
    ? recordLines(header, body)
    : gridLines(header, body, truncate > 0 ? "right" : "left");
  const note =
    table.numRows > rows ? `only showing top ${rows} ${rows === 1 ? "row" : "rows"}` : "";
  return lines.length > 0 ? [...lines, note].join("\n") : "(0 rows)";
}

/** The text of every cell, row by row. It is Spark's, unless times are to show their offset. */
export function cellsOf({ schema, batches }: Table, zone: Zone, showsOffset = false): string[][] {
  const timeText: TimeText = (nanos) =>
    showsOffset ? localText(nanos, zone) : spark.timestampText(zone.toLocal(nanos));
  return batches.flatMap(({ data, numRows }) => {
    const columns = data.children.map(fromData);
    return Array.from({ length: numRows }, (_, row) =>
      schema.fields.map((field, index) => cellText(columns[index][row], field, timeText)),
    );
  });
}

function gridLines(header: string[], body: string[][], alignment: Alignment): string[] {
  const widths = header.map((name, index) => widestOf([name, ...body.map((line) => line[index])]));
  const layOut = (line: string[]): string =>
    `|${line.map((cell, index) => align(cell, widths[index], alignment)).join("|")}|`;
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  return [rule, layOut(header), rule, ...body.map(layOut), rule];
}

function recordLines(header: string[], body: string[][]): string[] {
  const [left, right] = [widestOf(header), widestOf(body.flat())];
  return body.flatMap((line, row) => [
    `-RECORD ${row}`.padEnd(left + right + 5, "-"),
    ...line.map((cell, index) => ` ${align(header[index], left)} | ${align(cell, right)} `),
  ]);
}

function widestOf(cells: readonly string[]): number {
  return Math.max(widest(cells), LEAST_WIDTH);
}

/** Spark's `printSchema` text. */
export function schemaText(schema: Schema): string {
  const lines = schema.fields.flatMap((field) => fieldLines(field, "nullable"));
  return ["root", ...lines, ""].join("\n");
}

function fieldLines(field: Field, flag: "nullable" | "containsNull"): string[] {
  const type = sqlTypeOf(field);
  const name = isNested(type) ? type.name : (SCHEMA_NAMES.get(type.name) ?? catalogText(type));
  const label = flag === "nullable" ? escapeControls(field.name) : "element";
  const inner = (isNested(type) ? childFields(field) : []).flatMap((child) =>
    fieldLines(child, type.name === "array" ? "containsNull" : "nullable"),
  );
  return [
    ` |-- ${label}: ${name} (${flag} = ${String(field.nullable)})`,
    ...inner.map((line) => ` |   ${line}`),
  ];
}

function childFields({ type }: Field): Field[] {
  return (type as { children: Field[] }).children;
}

function cellText(value: PlainValue, field: Field, timeText: TimeText): string {
  if (value === null) return "NULL";
  if (value instanceof Uint8Array) return `[${spark.hexPairs(value).join(" ")}]`;
  const type = sqlTypeOf(field);
  if (Array.isArray(value)) {
    const isList = type.name === "array";
    const parts = value.map((part, i) =>
      cellText(part, childFields(field)[isList ? 0 : i], timeText),
    );
    return isList ? `[${parts.join(", ")}]` : `{${parts.join(", ")}}`;
  }
  switch (type.name) {
    case "timestamp":
      return timeText(nanosOf(value, field.type as Timestamp));
    case "date":
      return spark.dateText(Number(value));
    case "float":
    case "double":
      return spark.floatText(Number(value), type.name === "float");
    case "decimal":
      return formatDecimal(BigInt(value), type.scale);
    case "day-time interval":
      return spark.intervalText(BigInt(value), type.unit === "day");
    default:
      return String(value);
  }
}

/** Outside UTC a time has its offset, since the clocks may show it twice. */
function localText(nanos: bigint, zone: Zone): string {
  const local = zone.toLocal(nanos);
  const offset = zone.fixed === 0 ? "" : formatOffset(Number(local - nanos) / 1e9);
  return spark.timestampText(local) + offset;
}

/** Spark lets other control characters through, but a file's text must not drive the terminal. */
export function escapeControls(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) =>
      ESCAPES.get(control) ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function shorten(text: string, width: number): string {
  if (width === 0 || text.length <= width) return text;
  return width < 4 ? text.slice(0, width) : `${text.slice(0, width - 3)}...`;
}
