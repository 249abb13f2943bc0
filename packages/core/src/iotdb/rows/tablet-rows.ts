// The server finds a row's time partition, and whether it is late, by walking a tablet in order.
// So, like Apache's clients, we send every tablet sorted by time.
import type { Column } from "../../columns/column.js";

/** Rows that are in order for this long are worth a tablet of their own, which needs no sorting. */
const LONG_RUN = 1024;

/** The rows of each tablet, which are consecutive before they are sorted. Time is the first column. */
export function* tabletRows(columns: readonly Column[], mostBytes: number): Generator<Int32Array> {
  const { length } = columns[0];
  const words = columns[0].words();
  const compare = (a: number, b: number): number =>
    words[2 * a + 1] - words[2 * b + 1] || (words[2 * a] >>> 0) - (words[2 * b] >>> 0);

  for (let start = 0; start < length;) {
    const limit = lastFitting(columns, start, mostBytes);
    let end = start + 1;
    while (end < limit && compare(end - 1, end) <= 0) end++;
    const isSorted = end === limit || end - start >= LONG_RUN;
    if (!isSorted) end = nextLongRun(end, limit, compare);

    const rows = new Int32Array(end - start);
    for (let i = 0; i < rows.length; i++) rows[i] = start + i;
    // Of two rows for one time and device, the later must stay the later.
    yield isSorted ? rows : rows.sort((a, b) => compare(a, b) || a - b);
    start = end;
  }
}

function nextLongRun(
  from: number,
  limit: number,
  compare: (a: number, b: number) => number,
): number {
  let start = from;
  for (let row = from + 1; row < limit; row++) {
    if (compare(row - 1, row) > 0) start = row;
    if (row - start >= LONG_RUN) return start;
  }
  return limit;
}

/**
 * The row at which a tablet's texts pass its size. They may be far longer than in the Arrow data,
 * where a dictionary holds each only once.
 */
function lastFitting(columns: readonly Column[], start: number, mostBytes: number): number {
  const texts = columns.filter(({ width }) => width === 0);
  const bytesTo = (end: number): number =>
    texts.reduce((sum, { offsets }) => sum + offsets[end] - offsets[start], 0);
  let end = columns[0].length;
  while (end > start + 1 && bytesTo(end) > mostBytes) end = start + ((end - start) >> 1);
  return end;
}
