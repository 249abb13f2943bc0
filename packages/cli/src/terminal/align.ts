import { align, type Alignment, widest } from "@tsfile-js/core/internal/text";

export const COLUMN_GAP = "  ";

/** Lines of a small table that is known in full. Columns without an alignment go left. */
export function alignRows(
  rows: readonly (readonly string[])[],
  alignments: readonly Alignment[] = [],
): string[] {
  const widths = rows[0].map((_, column) => widest(rows.map((row) => row[column])));
  return rows.map((row) => {
    const cells = row.map((text, at) => align(text, widths[at], alignments.at(at)));
    return cells.join(COLUMN_GAP).trimEnd();
  });
}
