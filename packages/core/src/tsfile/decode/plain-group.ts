import { DataFault } from "../../base/errors.js";
import { type Rows, TIME } from "../../columns/rows.js";
import type { Encoding, Page } from "../types.js";
import type { OpenChunk } from "./open-chunk.js";
import type { PageGroup, PageValues } from "./page-group.js";
import { decodePlainPage, wrongTimes } from "./pages.js";

/**
 * The encoding of a plain series' times is a setting of the writer that the file does not record.
 * These are tried in turn until one gives the times that the statistics promise.
 */
const TIME_ENCODINGS: readonly Encoding[] = ["TS_2DIFF", "PLAIN", "REGULAR", "GORILLA", "RLE"];

/** A chunk of a series that has its own times. */
export class PlainGroup implements PageGroup {
  readonly pages: readonly Page[];
  private readonly chunk: OpenChunk;
  private readonly column: number | undefined;

  /** Without a column, only the times are read. */
  constructor(chunk: OpenChunk, column: number | undefined) {
    this.chunk = chunk;
    this.column = column;
    this.pages = chunk.pages;
  }

  valuesAhead({ statistics }: Page, column: number): PageValues | undefined {
    const { type, encoding } = this.chunk.header;
    return column === this.column ? { statistics, type, encoding } : undefined;
  }

  async read(page: Page, into: Rows): Promise<boolean> {
    const { chunk, column } = this;
    let firstFault: DataFault | undefined;
    try {
      const inflate = await chunk.load(page);
      const value =
        column === undefined
          ? undefined
          : { decoder: await chunk.decoder(), column: into.column(column) };
      for (const encoding of TIME_ENCODINGS) {
        const time = { decoder: await chunk.decoder("INT64", encoding), column: into.column(TIME) };
        try {
          const order = decodePlainPage(chunk, page, inflate(), time, value);
          if (order === "wrong") throw wrongTimes();
          into.length += page.statistics.count;
          return order === "ascending";
        } catch (error) {
          const hasTimes = time.column.length > into.length;
          if (hasTimes || !(error instanceof DataFault)) throw error;
          firstFault ??= error;
        }
      }
    } catch (error) {
      throw chunk.locate(error, page);
    }
    throw chunk.locate(firstFault, page);
  }

  skip(): undefined {
    // Pages do not depend on each other.
  }
}
