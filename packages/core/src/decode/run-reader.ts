import type { RowReader, Rows } from "../columns/rows.js";
import { sortTail } from "../merge/sort-rows.js";
import type { ChunkGroup } from "../plan/chunk-groups.js";
import type { PageTest } from "../plan/pruning.js";
import type { Run } from "../plan/plan-stream.js";
import { AlignedGroup } from "./aligned-group.js";
import type { DecodeContext } from "./context.js";
import type { Page } from "./headers.js";
import type { PageGroup } from "./page-group.js";
import { PlainGroup } from "./plain-group.js";
import { readChunk } from "./read-chunk.js";
import { ValueCursor } from "./value-cursor.js";

/** Reads chunk groups that follow each other in time, one page per call. */
export class RunReader implements RowReader {
  private readonly context: DecodeContext;
  private readonly groups: readonly ChunkGroup[];
  private readonly isWanted: PageTest | undefined;
  private readonly isPartial: Run["isPartial"];
  private nextGroup = 0;
  private open: PageGroup | undefined;
  private nextPage = 0;
  private pagesOverlap = false;

  constructor(context: DecodeContext, { groups, isWanted, isPartial }: Run) {
    this.context = context;
    this.groups = groups;
    this.isWanted = isWanted;
    this.isPartial = isPartial;
  }

  async read(into: Rows): Promise<boolean> {
    if (!this.open) {
      if (this.nextGroup === this.groups.length) return false;
      this.open = await this.openGroup(this.groups[this.nextGroup++], into);
      this.nextPage = 0;
      this.pagesOverlap = overlap(this.open.pages);
    }
    const group = this.open;
    const start = into.length;
    let isSorted = !this.pagesOverlap;
    // C++ writes tree data in the order given. Pages that overlap are read and sorted together.
    while (this.nextPage < group.pages.length && (into.length === start || this.pagesOverlap)) {
      const page = group.pages[this.nextPage++];
      if (this.wants(group, page)) isSorted = (await group.read(page, into)) && isSorted;
      else if (this.wantsAnyAfter(group)) await group.skip(page);
      else this.nextPage = group.pages.length;
    }
    if (!isSorted) this.sort(into, start);
    if (this.nextPage === group.pages.length) this.open = undefined;
    return this.open !== undefined || this.nextGroup < this.groups.length;
  }

  private async openGroup(
    { time, timeColumn, values }: ChunkGroup,
    into: Rows,
  ): Promise<PageGroup> {
    const isPartial = this.isPartial(time);
    const chunk = await readChunk(this.context, time, isPartial);
    if (time.series.role === "plain") return new PlainGroup(chunk, timeColumn);
    const cursors: ValueCursor[] = [];
    for (const { chunk: valueChunk, column } of values) {
      const opening = readChunk(this.context, valueChunk, isPartial);
      const open = opening instanceof Promise ? await opening : opening;
      cursors.push(new ValueCursor(open, column, into.types[column]));
    }
    return new AlignedGroup(chunk, cursors);
  }

  private wants(group: PageGroup, page: Page): boolean {
    if (page.statistics.count === 0) return false;
    if (!this.isWanted) return true;
    // Where pages overlap, a page that fails the filter may hide an older value that passes it.
    return this.isWanted(page.statistics, (column) =>
      this.pagesOverlap ? undefined : group.valuesAhead(page, column),
    );
  }

  /** Judged by time alone. Skipping can cost I/O, which is wasted after the last wanted page. */
  private wantsAnyAfter({ pages }: PageGroup): boolean {
    for (let i = this.nextPage; i < pages.length; i++) {
      if (this.isWanted?.(pages[i].statistics, () => undefined) ?? true) return true;
    }
    return false;
  }

  private sort(rows: Rows, start: number): void {
    if (sortTail(rows, start) === 0) return;
    const { series } = this.groups[0].time;
    const subject = series.role === "time" ? "an aligned device" : series.name;
    this.context.warn(
      "REPEATED_TIMES",
      `${this.context.file.input.name}: ${subject} has several values for one time. ` +
        "The one written last is kept.",
    );
  }
}

function overlap(pages: readonly Page[]): boolean {
  let end: bigint | undefined;
  for (const { statistics } of pages) {
    if (statistics.count === 0) continue;
    if (end !== undefined && statistics.start <= end) return true;
    end = statistics.end;
  }
  return false;
}
