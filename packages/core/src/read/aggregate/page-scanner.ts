// Feeds a pipeline page by page. Each chunk and page is skipped, answered from its statistics, or
// decoded as far as needed. What cannot be read by whole pages goes to the scan's row readers.

import { oncePer } from "../../base/once-per.js";
import {
  ALL_TIME,
  compareStarts,
  contains,
  overlaps,
  type TimeRange,
} from "../../base/time/ranges.js";
import type { Arena } from "../../columns/compute/arena.js";
import { expressionOf } from "../../columns/compute/expression.js";
import { type Batch, sliceRows } from "../../columns/compute/vectors.js";
import { type Condition, FALSE, TRUE } from "../../columns/filter/condition.js";
import { allOf } from "../../columns/filter/simplify.js";
import { Rows, TIME } from "../../columns/rows.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { readChunk, storedPage } from "../../tsfile/decode/read-chunk.js";
import type { RowKernels } from "../../tsfile/decode/row-kernels.js";
import type { Chunk, StoredPage, TsFile } from "../../tsfile/metadata/model.js";
import { isLossless } from "../plan/bounds.js";
import type { ChunkGroup } from "../plan/chunk-groups.js";
import { planStream, type Run, type StreamPlan, timeIn } from "../plan/plan-stream.js";
import { type PageTest, splitOffTimes } from "../plan/pruning.js";
import { prepareReading, type Scan } from "../scan/plan-readers.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice } from "../table/table-file.js";
import { codecsOf, PageBatch, type PageSource } from "./page-batch.js";
import { PageBytes } from "./page-bytes.js";
import type { PreviewKind } from "./sink.js";
import { GroupSpan, narrow, type PageSpan, pageSpansOf, type Span } from "./span.js";
import type { Steps } from "./steps.js";
import { SLICE_ROWS } from "./window-step.js";

/** Work that yields a promise when it has to wait, and undefined when there may be a result. */
export type Work<Result = void> = Generator<Promise<unknown> | undefined, Result, undefined>;

/** A vector of a larger page would be too large for the processor's cache. */
const MOST_PAGE_ROWS = 2 ** 18;

/** Consecutive rows that are left to a row reader. */
interface Deferred {
  readonly run: Run;
  readonly groups: ChunkGroup[];
  readonly start: bigint;
  end: bigint;
}

export class PageScanner {
  readonly bytes = new PageBytes();
  private readonly scan: Scan;
  private readonly steps: Steps;
  private readonly kernels: RowKernels;
  private readonly rows: Rows;
  private source: PageSource | undefined;
  private deferred: Deferred | undefined;

  constructor(scan: Scan, steps: Steps, kernels: RowKernels) {
    this.scan = scan;
    this.steps = steps;
    this.kernels = kernels;
    this.rows = new Rows(scan.query.types, SLICE_ROWS);
  }

  *read(query: TableQuery, devices: readonly StoredDevice[], condition: Condition): Work {
    const plan = planStream(query, devices, condition, undefined);
    if (!plan) return;
    const runs = inOrder(plan.runs, query);
    if (!runs) {
      yield* this.readRows(query, plan, devices);
      return;
    }
    for (const run of runs) {
      const filter = run.exists === TRUE ? plan.condition : allOf([plan.condition, run.exists]);
      const spans = run.groups.map((group) => new GroupSpan(group));
      this.preview(spans, filter, "chunks", (i) => !run.groups[i].deleted);
      for (let i = 0; i < spans.length; i++) {
        yield* this.readGroup(query, plan, run, run.groups[i], spans[i], filter);
      }
      if (this.deferred) yield* this.readDeferred(query, plan);
    }
  }

  private *readGroup(
    query: TableQuery,
    plan: StreamPlan,
    run: Run,
    group: ChunkGroup,
    span: GroupSpan,
    filter: Condition,
  ): Work {
    const condition = group.deleted ? undefined : narrow(filter, span);
    if (condition === FALSE) return;
    if (condition && this.deferred) yield* this.readDeferred(query, plan);
    if (condition && this.takeStatistics(span, condition)) return;

    const source = this.sourceOf(run.file);
    const lists: (readonly StoredPage[])[] = [];
    for (const chunk of condition ? [group.time, ...group.values.map((one) => one.chunk)] : []) {
      lists.push(chunk.pages ?? (yield* this.pagesOf(source.context, chunk)));
    }
    const values = group.timeColumn === undefined ? lists.slice(1) : lists;
    const pages = condition && pageSpansOf(span, lists[0], values);
    if (!pages) {
      this.defer(run, group, span.time);
      return;
    }

    this.preview(pages, condition, "pages");
    for (const [index, page] of pages.entries()) {
      const rest = narrow(condition, page);
      if (rest === FALSE || (!this.deferred && this.takeStatistics(page, rest))) continue;
      let isDecodable = this.canDecode(source, page, rest);
      while (isDecodable instanceof Promise) {
        yield* waitFor(isDecodable);
        isDecodable = this.canDecode(source, page, rest);
      }
      // The rows that were put off come first.
      if (
        this.deferred &&
        (isDecodable || (rest === TRUE && isExact(page) && this.steps.sink.usesStatistics))
      ) {
        yield* this.readDeferred(query, plan);
        if (this.takeStatistics(page, rest)) continue;
      }
      if (!isDecodable || !this.decode(source, page, rest)) this.defer(run, group, page.time);
      if (this.steps.context.ready.length > 0 || index % 64 === 63) yield;
    }
  }

  /** Takes a device's spans without waiting. Returns the first that needs `read`, if any. */
  readKnown(
    file: TsFile,
    spans: readonly (Span | PageSpan)[],
    filter: Condition,
  ): Span | undefined {
    if (spans.length > 1) this.preview(spans, filter, "known pages");
    for (const span of spans) {
      const condition = narrow(filter, span);
      if (condition === FALSE || this.takeStatistics(span, condition)) continue;
      if (!("times" in span)) return span;
      const source = this.sourceOf(file);
      if (this.canDecode(source, span, condition) !== true || !this.decode(source, span, condition))
        return span;
    }
    return undefined;
  }

  readHeaders(file: TsFile, chunks: readonly Chunk[]): void {
    const { context } = this.sourceOf(file);
    for (const chunk of chunks) if (!chunk.pages) this.bytes.pagesOf(context, chunk);
  }

  private *pagesOf(context: DecodeContext, chunk: Chunk): Work<readonly StoredPage[]> {
    if (context.file.input.canReadNow) return this.bytes.pagesOf(context, chunk);
    const { pages, header } = yield* waitFor(readChunk(context, chunk, true));
    return pages.map((page) => storedPage(page, header, chunk));
  }

  private preview(
    spans: readonly Span[],
    filter: Condition,
    kind: PreviewKind,
    isWhole: (index: number) => boolean = () => true,
  ): void {
    const { sink, isDirect } = this.steps;
    if (!isDirect || !sink.preview) return;
    sink.preview(
      spans.filter((span, i) => isWhole(i) && narrow(filter, span) === TRUE),
      kind,
    );
  }

  private takeStatistics(span: Span, condition: Condition): boolean {
    const { sink, isDirect, context } = this.steps;
    const isTaken = isDirect && sink.takeStatistics(span, condition === TRUE);
    context.arena.rewind();
    return isTaken;
  }

  /** A promise while the code of a codec loads. */
  private canDecode(
    { context }: PageSource,
    page: PageSpan,
    condition: Condition,
  ): boolean | Promise<unknown> {
    const { input, version } = context.file;
    if (!input.canReadNow || page.time.count > MOST_PAGE_ROWS) return false;
    if (condition !== TRUE && !this.testOf(condition)) return false;
    let codecs = codecsOf(page.times, version, true);
    for (const column of page.columns) {
      if (!codecs || codecs instanceof Promise) break;
      const values = page.valuesOf(column);
      if (values) codecs = codecsOf(values, version, false);
    }
    return codecs instanceof Promise ? codecs : codecs !== null;
  }

  private decode(source: PageSource, page: PageSpan, condition: Condition): boolean {
    const { steps } = this;
    const batch = new PageBatch(source, page);
    if (!batch.check()) return false;
    if (condition === TRUE) steps.add(batch, page);
    else steps.add(this.testOf(condition)?.(batch) ?? batch);
    return true;
  }

  /** The function that picks a batch's rows, unless only a row reader can test the condition. */
  private readonly testOf = oncePer(
    (condition: Condition): ((batch: Batch) => Batch) | undefined => {
      const { arena, evaluator } = this.steps.context;
      const { columns } = this.scan.query.layout;
      const { range, rest } = splitOffTimes(condition);
      const expression = expressionOf(rest, (column) => columns[column].name);
      if (!expression) return undefined;
      const test = rest === TRUE ? undefined : evaluator.compile(expression);
      const isBounded = !contains(range, ALL_TIME[0]);
      return (all) => {
        const batch = isBounded ? rowsWithin(arena, all, range) : all;
        return test && batch.count > 0 ? evaluator.filter(batch, test) : batch;
      };
    },
  );

  private sourceOf(file: TsFile): PageSource {
    if (this.source?.context.file === file) return this.source;
    const { bytes, kernels, scan, steps } = this;
    const { limits, warn } = scan.settings;
    const windowBytes = Math.max(256, file.input.readCost / 4);
    const fetchHead: DecodeContext["fetchHead"] = ({ offset }) =>
      file.input.read(offset, Math.min(offset + windowBytes, file.dataEnd));
    const context = { file, limits, warn, fetchHead, kernels, windowBytes };
    this.source = { context, bytes, arena: steps.context.arena, types: scan.query.types };
    return this.source;
  }

  private defer(run: Run, group: ChunkGroup, { start, end }: TimeRange): void {
    this.deferred ??= { run, groups: [], start, end };
    this.deferred.end = end;
    if (this.deferred.groups.at(-1) !== group) this.deferred.groups.push(group);
  }

  private *readDeferred(query: TableQuery, plan: StreamPlan): Work {
    if (!this.deferred) return;
    const { run, groups, start, end } = this.deferred;
    const span = { start, end };
    this.deferred = undefined;
    const isWanted: PageTest = (page, valuesOf) =>
      overlaps([span], page) && (run.isWanted?.(page, valuesOf) ?? true);
    const isPartial = (time: Chunk): boolean =>
      !contains(span, time.statistics) || run.isPartial(time);
    const runs = [{ ...run, groups, span, isWanted, isPartial }];
    const condition = allOf([timeIn(span), plan.condition]);
    yield* this.readRows(query, { ...plan, runs, span, condition }, []);
  }

  private *readRows(query: TableQuery, plan: StreamPlan, devices: readonly StoredDevice[]): Work {
    const readerOf = yield* waitFor(prepareReading([[plan]], devices, { ...this.scan, query }));
    const { reader } = readerOf(plan);
    for (let hasMore = true; hasMore;) {
      hasMore = yield* waitFor(reader.read(this.rows));
      this.steps.addRows(this.rows);
    }
  }
}

/** The rows are in the order of time, so a search finds those of a range. */
function rowsWithin(arena: Arena, batch: Batch, { start, end }: TimeRange): Batch {
  const first = batch.column(TIME).values / 8;
  const countUpTo = (limit: bigint): number => {
    let [low, high] = [0, batch.count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (arena.longs[first + middle] > limit) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  return sliceRows(batch, countUpTo(start - 1n), countUpTo(end));
}

function isExact(page: PageSpan): boolean {
  return page.columns.every((column) => {
    const values = page.valuesOf(column);
    return !values || isLossless(values.type, values.encoding);
  });
}

export function* waitFor<Result>(promise: Result | Promise<Result>): Work<Result> {
  let outcome = (): Result => promise as Result;
  if (promise instanceof Promise) {
    yield promise.then(
      (result: Result) => (outcome = () => result),
      (error: unknown) =>
        (outcome = () => {
          throw error;
        }),
    );
  }
  return outcome();
}

/** The runs one after another, if no two overlap and the statistics of all can be trusted. */
function inOrder(runs: readonly Run[], { layout }: TableQuery): readonly Run[] | undefined {
  for (const { file } of runs) {
    // Apache's C++ writer lets a tree series repeat a time. Its files differ from Java's and ours
    // in the footer's first property.
    const mayRepeat =
      layout.form !== "table" &&
      file.version === 4 &&
      file.properties.keys().next().value !== "encryptLevel";
    if (file.dialect || mayRepeat) return undefined;
  }
  if (runs.length === 1) return runs;
  const sorted = runs.toSorted((a, b) => compareStarts(a.span, b.span));
  const follow = sorted.every((run, i) => i === 0 || run.span.start > sorted[i - 1].span.end);
  return follow ? sorted : undefined;
}
