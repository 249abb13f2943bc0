import { displayWidth } from "@tsfile-js/core/internal/text";

export const COLUMN_GAP = "  ";

export type Alignment = "left" | "right";

export function align(text: string, width: number, alignment: Alignment): string {
  const padding = " ".repeat(Math.max(0, width - displayWidth(text)));
  return alignment === "right" ? padding + text : text + padding;
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, displayWidth(text)), 0);
}

/** Lines of a small table that is known in full. Columns without an alignment go left. */
export function alignRows(
  rows: readonly (readonly string[])[],
  alignments: readonly Alignment[] = [],
): string[] {
  const widths = rows[0].map((_, column) => widest(rows.map((row) => row[column])));
  return rows.map((row) => {
    const cells = row.map((text, at) => align(text, widths[at], alignments.at(at) ?? "left"));
    return cells.join(COLUMN_GAP).trimEnd();
  });
}
