import { overlaps, type TimeRanges, unionOf } from "../../base/time/ranges.js";
import { sortTail } from "../../columns/merge/sort-rows.js";
import type { RowReader, Rows } from "../../columns/rows.js";
import { AlignedGroup } from "../../tsfile/decode/aligned-group.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import type { OpenChunk } from "../../tsfile/decode/open-chunk.js";
import type { PageGroup } from "../../tsfile/decode/page-group.js";
import { PlainGroup } from "../../tsfile/decode/plain-group.js";
import { readChunk } from "../../tsfile/decode/read-chunk.js";
import { ValueCursor } from "../../tsfile/decode/value-cursor.js";
import type { Page } from "../../tsfile/types.js";
import { candidatesAmong } from "../plan/candidates.js";
import type { ChunkGroup } from "../plan/chunk-groups.js";
import type { Run } from "../plan/plan-stream.js";
import { applyDeletions } from "./apply-deletions.js";

/** Reads chunk groups that follow each other in time, one page per call. */
export class RunReader implements RowReader {
  private readonly context: DecodeContext;
  private readonly run: Run;
  private nextGroup = 0;
  private open: PageGroup | undefined;
  private nextPage = 0;
  private pagesOverlap = false;
  /** When downsampling: by column, the times of the open group's pages that are worth decoding. */
  private candidates: Map<number, TimeRanges> | undefined;

  constructor(context: DecodeContext, run: Run) {
    this.context = context;
    this.run = run;
  }

  async read(into: Rows): Promise<boolean> {
    const { groups } = this.run;
    if (!this.open) {
      if (this.nextGroup === groups.length) return false;
      this.open = await this.openGroup(groups[this.nextGroup++], into);
      this.nextPage = 0;
    }
    const group = this.open;
    const start = into.length;
    let isSorted = !this.pagesOverlap;
    // C++ writes tree data in the order given. Pages that overlap are read and sorted together.
    while (this.nextPage < group.pages.length && (into.length === start || this.pagesOverlap)) {
      const page = group.pages[this.nextPage++];
      if (this.wants(group, page))
        isSorted = (await group.read(page, into, this.candidates)) && isSorted;
      else if (this.wantsAnyAfter(group)) await group.skip(page);
      else this.nextPage = group.pages.length;
    }
    if (!isSorted) this.sort(into, start);
    const { deleted } = groups[this.nextGroup - 1];
    if (deleted) applyDeletions(into, start, deleted);
    if (this.nextPage === group.pages.length) this.open = undefined;
    return this.open !== undefined || this.nextGroup < groups.length;
  }

  private async openGroup(
    { time, timeColumn, values }: ChunkGroup,
    into: Rows,
  ): Promise<PageGroup> {
    const isPartial = this.run.isPartial(time);
    const chunk = await readChunk(this.context, time, isPartial);
    this.pagesOverlap = overlap(chunk.pages);
    this.candidates = this.run.thinning && !this.pagesOverlap ? new Map() : undefined;
    if (time.series.role === "plain") {
      if (timeColumn !== undefined) this.noteCandidates(chunk, timeColumn);
      return new PlainGroup(chunk, timeColumn);
    }
    const cursors: ValueCursor[] = [];
    for (const { chunk: valueChunk, column } of values) {
      const opening = readChunk(this.context, valueChunk, isPartial);
      const open = opening instanceof Promise ? await opening : opening;
      this.noteCandidates(open, column);
      cursors.push(new ValueCursor(open, column, into.types[column]));
    }
    return new AlignedGroup(chunk, cursors);
  }

  private noteCandidates({ chunk, pages, header }: OpenChunk, column: number): void {
    const { thinning } = this.run;
    if (!thinning || !this.candidates) return;
    const all = pages.filter(({ statistics }) => statistics.count > 0);
    const wanted = thinning.reliable.has(chunk)
      ? [...candidatesAmong(all, thinning.buckets, () => header.type, header.encoding)]
      : all;
    this.candidates.set(column, unionOf(wanted.map(({ statistics }) => statistics)));
  }

  private wants(group: PageGroup, page: Page): boolean {
    const { statistics } = page;
    if (statistics.count === 0) return false;
    if (
      this.candidates &&
      ![...this.candidates.values()].some((all) => overlaps(all, statistics))
    ) {
      return false;
    }
    // Where pages overlap, a page that fails the filter may hide an older value that passes it.
    return (
      this.run.isWanted?.(statistics, (column) =>
        this.pagesOverlap ? undefined : group.valuesAhead(page, column),
      ) ?? true
    );
  }

  /** Judged by time alone. Skipping can cost I/O, which is wasted after the last wanted page. */
  private wantsAnyAfter({ pages }: PageGroup): boolean {
    for (let i = this.nextPage; i < pages.length; i++) {
      if (this.run.isWanted?.(pages[i].statistics, () => undefined) ?? true) return true;
    }
    return false;
  }

  private sort(rows: Rows, start: number): void {
    if (sortTail(rows, start) === 0) return;
    const { series } = this.run.groups[0].time;
    const owner = series.role === "time" ? "an aligned device" : series.name;
    this.context.warn(
      "REPEATED_TIMES",
      `${this.context.file.input.name}: ${owner} has several values for one time. ` +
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
