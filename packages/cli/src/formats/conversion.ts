// What `convert` says about its choices and its result.
import type { TimePrecision, WriteSummary } from "@tsfile-js/core";
import { storedTypeOf } from "@tsfile-js/core/internal/arrow";
import { UNIT_NAMES } from "@tsfile-js/core/internal/time";
import type { Schema } from "apache-arrow";
import { countOf, formatBytes } from "../terminal/quantities.js";

const MOST_COLUMNS = 30;

export function describeColumns({ fields }: Schema, version: 3 | 4): string {
  const shown = fields.slice(0, MOST_COLUMNS);
  const columns = shown.map((field) => `${field.name} ${storedTypeOf(field, version)}`);
  if (fields.length > shown.length) columns.push(`and ${fields.length - shown.length} more`);
  return `Columns: ${columns.join(", ")}.`;
}

export function describeSummary(
  summary: WriteSummary,
  file: string,
  precision: TimePrecision,
  version: 3 | 4,
): string[] {
  const { form, table, time, tags, rows, devices, byteLength } = summary;
  const labels = tags.length > 0 ? `the tags ${tags.join(", ")}` : "no tags";
  const tree = devices === 1 && form === "wide" ? "tree data" : `tree data from the ${form} form`;
  const layout = table === undefined ? tree : `table ${table} with ${labels}`;
  const lines = [
    `Wrote ${countOf(rows, "row")} of ${countOf(devices, "device")} to ${file} ` +
      `(${formatBytes(byteLength)}): ${layout}. The time column was ${time}.`,
  ];
  if (precision !== "ms") {
    lines.push(
      version === 4
        ? `Its times count ${UNIT_NAMES[precision]}. It records that, but Apache's readers must be told.`
        : `Version 3 does not record its unit. Read this file with --time-precision ${precision}.`,
    );
  }
  return lines;
}
