// No colour is named here: everything is the page's own text colour, so any theme suits it.
import { counted } from "@tsfile-js/core/internal/text";
import {
  cellsOf,
  escapeControls,
  shorten,
  type TableLayout,
  tableText,
} from "@tsfile-js/sql/internal/session";
import { catalogText, isNumeric, sqlTypeOf } from "@tsfile-js/sql/internal/types";
import type { Field, Table } from "apache-arrow";
import type { Bundle } from "../kernel/jupyter.js";
import { escapeHtml, NO_MATH } from "./html.js";

const MOST_COLUMNS = 200;

/** A page has more room than a terminal, so Spark's default cut at 20 characters is widened. */
const SPARK_WIDTH = 20;
const PAGE_WIDTH = 80;

const CELL = "padding: 0.2em 0.7em; white-space: pre; max-width: none";
const FAINT = "opacity: 0.65; font-weight: normal";

/** `total` is the number of all rows, if that is known. */
export function tableBundle(table: Table, layout: TableLayout, total?: number): Bundle {
  return { "text/plain": tableText(table, layout), "text/html": tableHtml(table, layout, total) };
}

function tableHtml(table: Table, layout: TableLayout, total: number | undefined): string {
  const fields = table.schema.fields.slice(0, MOST_COLUMNS);
  const width = layout.truncate === SPARK_WIDTH ? PAGE_WIDTH : layout.truncate;
  const vectors = fields.map((_, column) => table.getChildAt(column));
  const rows = cellsOf(table, layout.zone, true)
    .slice(0, layout.rows)
    .map((texts, row) =>
      fields.map((field, column) => {
        const look = vectors[column]?.isValid(row) ? "" : `; ${FAINT}; font-style: italic`;
        const text = escapeHtml(shorten(escapeControls(texts[column]), width));
        return `<td style="${CELL}; text-align: ${sideOf(field)}${look}">${text}</td>`;
      }),
    );

  const headers = fields.map(headerOf);
  const body = layout.isVertical
    ? `<tbody>${headers.map((header, i) => rowOf([header, ...rows.map((row) => row[i])])).join("")}</tbody>`
    : `<thead>${rowOf(headers)}</thead><tbody>${rows.map(rowOf).join("")}</tbody>`;
  return (
    `<div class="${NO_MATH}" style="overflow-x: auto">` +
    `<table style="border-collapse: collapse; margin: 0; font-variant-numeric: tabular-nums">` +
    `${body}</table>` +
    `<div style="${CELL}; ${FAINT}; font-size: 0.85em">${footerOf(table, rows.length, total)}</div></div>`
  );
}

function rowOf(cells: readonly string[]): string {
  return `<tr>${cells.join("")}</tr>`;
}

function headerOf(field: Field): string {
  const name = escapeHtml(escapeControls(field.name));
  const type = `<small style="${FAINT}">${escapeHtml(catalogText(sqlTypeOf(field)))}</small>`;
  return `<th style="${CELL}; text-align: ${sideOf(field)}">${name}<br>${type}</th>`;
}

function sideOf(field: Field): string {
  return isNumeric(sqlTypeOf(field)) ? "right" : "left";
}

function footerOf({ numRows, numCols }: Table, shown: number, total: number | undefined): string {
  const rest = total === undefined ? counted(shown, "row") : `${shown} of ${counted(total, "row")}`;
  const rows = numRows > shown ? `the first ${rest}` : counted(shown, "row");
  const cut = numCols > MOST_COLUMNS ? `the first ${MOST_COLUMNS} of ` : "";
  return `${rows}, ${cut}${counted(numCols, "column")}`;
}
