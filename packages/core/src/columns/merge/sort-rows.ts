import { type Rows, TIME } from "../rows.js";
import { scatter } from "../select.js";

/**
 * Sorts the rows from `start` on by time. Rows of one time become one, in which the later value of
 * each column wins. Returns how many rows that took away.
 */
export function sortTail(rows: Rows, start: number): number {
  const tail = rows.slice(start, rows.length);
  const times = tail.column(TIME).words();
  const compare = (a: number, b: number): number =>
    times[2 * a + 1] - times[2 * b + 1] || (times[2 * a] >>> 0) - (times[2 * b] >>> 0);
  const order = Int32Array.from({ length: tail.length }, (_, row) => row).sort(compare);

  const places = new Int32Array(tail.length);
  let count = 0;
  order.forEach((row, i) => {
    if (i === 0 || compare(order[i - 1], row) !== 0) count++;
    places[row] = count - 1;
  });

  rows.truncate(start);
  for (const index of tail.written()) {
    scatter(rows.column(index), count, [{ source: tail.column(index), start: 0, places }]);
  }
  rows.length += count;
  return tail.length - count;
}
