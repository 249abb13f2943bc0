import { type Rows, TIME } from "../columns/rows.js";
import type { PageValues } from "../plan/pruning.js";
import type { Page } from "./headers.js";
import type { OpenChunk } from "./open-chunk.js";
import type { PageGroup } from "./page-group.js";
import { decodeTimePage, type TimeOrder, wrongTimes } from "./pages.js";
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

  async read(page: Page, into: Rows): Promise<boolean> {
    const times = into.column(TIME);
    let order: TimeOrder;
    try {
      const inflate = await this.time.load(page);
      order = decodeTimePage(this.time, page, inflate, await this.time.decoder(), times);
      if (order === "wrong") throw wrongTimes();
    } catch (error) {
      throw this.time.locate(error, page);
    }

    const isAscending = order === "ascending";
    const isLast = page === this.pages.at(-1);
    for (const cursor of this.values) {
      await cursor.read(page, into.column(cursor.column), isAscending ? times : undefined);
      if (isLast) cursor.checkFinished();
    }
    into.length += page.statistics.count;
    return isAscending;
  }

  async skip(page: Page): Promise<void> {
    for (const cursor of this.values) await cursor.skip(page);
  }
}
