import { overlaps, type TimeRanges } from "../../base/time/ranges.js";
import type { Column } from "../../columns/column.js";
import { type Rows, TIME } from "../../columns/rows.js";
import type { Page } from "../types.js";
import type { OpenChunk } from "./open-chunk.js";
import type { PageGroup, PageValues } from "./page-group.js";
import { decodeTimePage, wrongTimes } from "./pages.js";
import type { ValueCursor } from "./value-cursor.js";

/** A time chunk and the value chunks that go with it. */
export class AlignedGroup implements PageGroup {
  readonly pages: readonly Page[];
  private readonly time: OpenChunk;
  private readonly values: readonly ValueCursor[];

  constructor(time: OpenChunk, values: readonly ValueCursor[]) {
    this.time = time;
    this.values = values;
    this.pages = time.pages;
  }

  valuesAhead(page: Page, column: number): PageValues | undefined {
    return this.values.find((cursor) => cursor.column === column)?.valuesAhead(page);
  }

  async read(page: Page, into: Rows, only?: ReadonlyMap<number, TimeRanges>): Promise<boolean> {
    const times = into.column(TIME);
    let sortedTimes: Column | undefined;
    await this.time.withPage(page, (body, decoder) => {
      const order = decodeTimePage(this.time, page, body, decoder, times);
      if (order === "wrong") throw wrongTimes();
      if (order === "ascending") sortedTimes = times;
    });

    const end = times.length;
    const isLast = page === this.pages.at(-1);
    for (const cursor of this.values) {
      if (only && !overlaps(only.get(cursor.column) ?? [], page.statistics)) {
        await cursor.skip(page);
        continue;
      }
      const column = into.column(cursor.column);
      while (column.length < end) {
        const waiting = cursor.read(column, end, sortedTimes);
        if (waiting) await waiting;
      }
      if (isLast) cursor.checkFinished();
    }
    into.length += page.statistics.count;
    return sortedTimes !== undefined;
  }

  async skip(page: Page): Promise<void> {
    for (const cursor of this.values) await cursor.skip(page);
  }
}
