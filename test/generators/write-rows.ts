// Has Apache's libraries write a dataset. Both programs follow a script of these lines:
//
//   column NAME TAG|FIELD TYPE ENCODING COMPRESSOR
//   tablet DEVICE_OR_TABLE ROWS      followed by that many lines of TIME CELL CELL ...
//   flush
//
// A cell is `null`, a number, a boolean, an ISO date, or text and bytes as 0x and hex.
import { join } from "node:path";
import { runJava } from "../support/java.js";
import { GENERATORS } from "../support/paths.js";
import { runPython } from "../support/python.js";
import type { Cell, Dataset } from "./dataset.js";

/** Small, so that a chunk has many pages, but more than one block of TS_2DIFF. */
export const PAGE_POINTS = 150;

function formatCell(cell: Cell): string {
  if (typeof cell === "string" || cell instanceof Uint8Array) {
    return `0x${Buffer.from(cell).toString("hex")}`;
  }
  if (cell instanceof Date) return cell.toISOString().slice(0, 10);
  return Object.is(cell, -0) ? "-0" : String(cell);
}

function scriptOf({ columns, flushes }: Dataset): string {
  const lines = columns.map(({ name, category, type, encoding, compressor }) =>
    ["column", name, category, type, encoding, compressor].join(" "),
  );
  for (const tablets of flushes) {
    for (const { target, rows } of tablets) {
      lines.push(`tablet ${target} ${rows.length}`);
      for (const { time, cells } of rows) lines.push([time, ...cells].map(formatCell).join(" "));
    }
    lines.push("flush");
  }
  return `${lines.join("\n")}\n`;
}

export async function writeWithJava(file: string, dataset: Dataset): Promise<void> {
  const args = [file, dataset.model, String(PAGE_POINTS)];
  await runJava(join(GENERATORS, "WriteRows.java"), args, { input: scriptOf(dataset) });
}

export async function writeWithCpp(file: string, dataset: Dataset): Promise<void> {
  const args = [file, dataset.model, String(PAGE_POINTS)];
  await runPython(join(GENERATORS, "write_rows.py"), args, { input: scriptOf(dataset) });
}
