import { DataFault } from "../../base/errors.js";
import type { DataType } from "../../base/types.js";
import { Column } from "../../columns/column.js";
import type { Page } from "../types.js";
import type { OpenChunk } from "./open-chunk.js";
import type { PageValues } from "./page-group.js";
import { countRows, decodeValuePage } from "./pages.js";

/**
 * Walks an aligned value chunk in step with the pages of its time chunk. Value and time pages
 * usually cover the same rows, but C++ before 2.3 ends them at different ones, so rows are counted.
 */
export class ValueCursor {
  /** The table column that the values go to. */
  readonly column: number;
  private readonly chunk: OpenChunk;
  private readonly type: DataType;
  private next = 0;
  /** A page that reached past its time page, and the rows of it that have been used. */
  private carried: Column | undefined;
  private used = 0;

  constructor(chunk: OpenChunk, column: number, type: DataType) {
    this.chunk = chunk;
    this.column = column;
    this.type = type;
  }

  valuesAhead({ statistics: time }: Page): PageValues | undefined {
    const { pages, header } = this.chunk;
    if (this.carried || this.next >= pages.length) return undefined;
    const { statistics } = pages[this.next];
    const following = pages.at(this.next + 1)?.statistics;
    const coversAll =
      !following ||
      statistics.end >= time.end ||
      (following.count > 0 && following.start > time.end);
    return coversAll ? { statistics, type: header.type, encoding: header.encoding } : undefined;
  }

  /**
   * Appends one page's worth of rows towards `end`, where the current time page ends. `times` is
   * the time column, if that page is sorted. Returns a promise only if it has to wait.
   */
  read(into: Column, end: number, times: Column | undefined): Promise<void> | undefined {
    const start = into.length;
    if (this.takeCarried(end - start, into) > 0) return undefined;
    const page = this.chunk.pages.at(this.next++);
    if (!page || page.size === 0) {
      into.appendNulls(end - start);
      return undefined;
    }
    return this.chunk.withPage(page, (body, decoder) => {
      const fits = countRows(this.chunk.context, page, body) <= end - start;
      decodeValuePage(this.chunk, page, body, decoder, fits ? into : this.startCarrying());
      this.takeCarried(end - into.length, into);
      if (times) checkTimes(page, into, start, times, fits);
    });
  }

  async skip({ statistics: time }: Page): Promise<void> {
    let left = time.count - this.takeCarried(time.count);
    while (left > 0) {
      const page = this.chunk.pages.at(this.next++);
      if (!page || page.size === 0) return;
      const { count, end } = page.statistics;
      // Statistics count only values, so they tell a page's rows only if it has no nulls.
      if (count === left && end === time.end) return;
      await this.chunk.withPage(page, (body, decoder) => {
        const rows = countRows(this.chunk.context, page, body);
        if (rows > left) {
          decodeValuePage(this.chunk, page, body, decoder, this.startCarrying());
          this.takeCarried(left);
        }
        left -= rows;
      });
    }
  }

  /** After the last time page, a value that is left over has no time. */
  checkFinished(): void {
    const { carried, chunk, next } = this;
    if (!carried && next >= chunk.pages.length) return;
    const carriesValue =
      carried && (carried.valid?.subarray(this.used, carried.length).includes(1) ?? true);
    const page = carriesValue
      ? chunk.pages[next - 1]
      : chunk.pages.slice(next).find(({ statistics }) => statistics.count > 0);
    if (page) throw chunk.locate(new DataFault("it has more rows than there are times"), page);
  }

  private startCarrying(): Column {
    this.used = 0;
    return (this.carried = new Column(this.type));
  }

  /** Uses up to `wanted` carried rows, and returns how many. */
  private takeCarried(wanted: number, into?: Column): number {
    if (!this.carried) return 0;
    const count = Math.min(wanted, this.carried.length - this.used);
    into?.appendRange(this.carried, this.used, this.used + count);
    this.used += count;
    if (this.used === this.carried.length) this.carried = undefined;
    return count;
  }
}

/**
 * Some C++ versions shift a column's values up when a row leaves it out. Statistics keep the true
 * times of a page's first and last value, so a shift shows there.
 */
function checkTimes(
  page: Page,
  values: Column,
  start: number,
  times: Column,
  isWhole: boolean,
): void {
  const { valid, length } = values;
  let first = start;
  let last = length - 1;
  if (valid) {
    while (first < length && valid[first] === 0) first++;
    while (last > first && valid[last] === 0) last--;
  }
  if (first >= length) return;
  const { start: firstTime, end: lastTime } = page.statistics;
  if (times.int64At(first) !== firstTime || (isWhole && times.int64At(last) !== lastTime)) {
    throw new DataFault("its values do not lie at the times that its statistics give");
  }
}
