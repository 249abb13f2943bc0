import { align, type Alignment, formatDecimal, widest } from "@tsfile-js/core/internal/text";
import type { Zone } from "@tsfile-js/core/internal/time";
import { fromData, type PlainValue } from "@tsfile-js/formats/internal/values";
import type { Field, Schema, Table, Timestamp } from "apache-arrow";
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
  const body = cellsOf(table, zone)
    .slice(0, rows)
    .map((line) => line.map((cell) => shorten(escapeControls(cell), truncate)));
  const lines = isVertical
    ? recordLines(header, body)
    : gridLines(header, body, truncate > 0 ? "right" : "left");
  const note =
    table.numRows > rows ? `only showing top ${rows} ${rows === 1 ? "row" : "rows"}` : "";
  return lines.length > 0 ? [...lines, note].join("\n") : "(0 rows)";
}

/** The text of every cell, row by row. */
export function cellsOf({ schema, batches }: Table, zone: Zone): string[][] {
  return batches.flatMap(({ data, numRows }) => {
    const columns = data.children.map(fromData);
    return Array.from({ length: numRows }, (_, row) =>
      schema.fields.map((field, index) => cellText(columns[index][row], field, zone)),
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

function cellText(value: PlainValue, field: Field, zone: Zone): string {
  if (value === null) return "NULL";
  if (value instanceof Uint8Array) return `[${spark.hexPairs(value).join(" ")}]`;
  const type = sqlTypeOf(field);
  if (Array.isArray(value)) {
    const isList = type.name === "array";
    const parts = value.map((part, i) => cellText(part, childFields(field)[isList ? 0 : i], zone));
    return isList ? `[${parts.join(", ")}]` : `{${parts.join(", ")}}`;
  }
  switch (type.name) {
    case "timestamp":
      return spark.timestampText(zone.toLocal(nanosOf(value, field.type as Timestamp)));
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
