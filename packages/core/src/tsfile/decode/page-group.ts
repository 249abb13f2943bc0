import type { TimeRanges } from "../../base/time/ranges.js";
import type { StoredType } from "../../base/types.js";
import type { Rows } from "../../columns/rows.js";
import type { Encoding, Page, Statistics } from "../types.js";

/** A plain chunk, or a time chunk with its value chunks, walked page by page in file order. */
export interface PageGroup {
  /** The pages that hold the times. */
  readonly pages: readonly Page[];
  /** What statistics tell of a column in the next page, if they are sure to cover all its rows. */
  valuesAhead(page: Page, column: number): PageValues | undefined;
  /**
   * Appends the next page's rows, and returns whether their times ascend. With `only`, a column may
   * stay null outside the times given for it.
   */
  read(page: Page, into: Rows, only?: ReadonlyMap<number, TimeRanges>): Promise<boolean>;
  skip(page: Page): Promise<void> | undefined;
}

/** The statistics of the values that one column has in the rows of one page. */
export interface PageValues {
  readonly statistics: Statistics;
  readonly type: StoredType;
  readonly encoding: Encoding;
}
