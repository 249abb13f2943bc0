// Feeds a pipeline page by page. Each chunk and page is skipped, answered from its statistics, or
// decoded as far as needed. What cannot be read by whole pages goes to the scan's row readers.

import { DataFault } from "../../base/errors.js";
import { compareStarts, contains, overlaps, type TimeRange } from "../../base/time/ranges.js";
import { type Expression, expressionOf } from "../../columns/compute/expression.js";
import { type Condition, FALSE, TRUE } from "../../columns/filter/condition.js";
import { allOf } from "../../columns/filter/simplify.js";
import { Rows } from "../../columns/rows.js";
import { decoderFor } from "../../tsfile/codecs/decoders.js";
import { decompressorFor } from "../../tsfile/codecs/decompressors.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { valueTypeOf } from "../../tsfile/decode/open-chunk.js";
import { readChunk } from "../../tsfile/decode/read-chunk.js";
import type { RowKernels } from "../../tsfile/decode/row-kernels.js";
import type { Chunk, ChunkHeaders, TsFile } from "../../tsfile/metadata/model.js";
import type { ChunkGroup } from "../plan/chunk-groups.js";
import { planStream, type Run, type StreamPlan, timeIn } from "../plan/plan-stream.js";
import type { PageTest } from "../plan/pruning.js";
import { prepareReading, type Scan } from "../scan/plan-readers.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice } from "../table/table-file.js";
import { type ChunkCodecs, type GroupSource, PageBatch } from "./page-batch.js";
import { PageBytes } from "./page-bytes.js";
import { arePagesInStep, GroupSpan, narrow, PageSpan, type Span } from "./span.js";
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
  private context: DecodeContext | undefined;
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
      this.preview(spans, filter, false, (i) => !run.groups[i].deleted);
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

    const context = this.contextOf(run.file);
    const chunks = [group.time, ...span.chunks.map(({ chunk }) => chunk)];
    const headers: ChunkHeaders[] = [];
    for (const chunk of condition ? chunks : []) {
      const known = chunk === group.time && headers.length > 0 ? headers[0] : chunk.headers;
      if (known) headers.push(known);
      else if (run.file.input.canReadNow) headers.push(this.bytes.headersOf(context, chunk));
      else headers.push(yield* waitFor(readChunk(context, chunk, true)));
    }
    const [times, ...values] = headers;
    if (!condition || !arePagesInStep(times, values)) {
      this.defer(run, group, span.time);
      return;
    }

    const pages = times.pages.map((_, page) => new PageSpan(span, times, values, page));
    this.preview(pages, condition, true);
    let source: GroupSource | null | undefined;
    for (const page of pages) {
      const rest = narrow(condition, page);
      if (rest === FALSE) continue;
      const test =
        rest === TRUE ? undefined : expressionOf(rest, (i) => query.layout.columns[i].name);
      if (source === undefined) {
        if (!this.deferred && this.takeStatistics(page, rest)) continue;
        source = yield* this.sourceOf(context, group.time, times, values);
      }
      const canDecode = (rest === TRUE || test) && page.time.count <= MOST_PAGE_ROWS;
      if (source && canDecode && this.deferred) yield* this.readDeferred(query, plan);
      if (!this.deferred && this.takeStatistics(page, rest)) continue;
      if (!(source && canDecode && this.decode(source, page, test)))
        this.defer(run, group, page.time);
      if (this.steps.context.ready.length > 0 || page.page % 64 === 63) yield;
    }
  }

  private preview(
    spans: readonly Span[],
    filter: Condition,
    arePages: boolean,
    isWhole: (index: number) => boolean = () => true,
  ): void {
    const { sink, isDirect } = this.steps;
    if (!isDirect || !sink.preview) return;
    sink.preview(
      spans.filter((span, i) => isWhole(i) && narrow(filter, span) === TRUE),
      arePages,
    );
  }

  private takeStatistics(span: Span, condition: Condition): boolean {
    const { sink, isDirect, context } = this.steps;
    const isTaken = isDirect && sink.takeStatistics(span, condition === TRUE);
    context.arena.rewind();
    return isTaken;
  }

  private decode(source: GroupSource, page: PageSpan, test: Expression | undefined): boolean {
    const { steps } = this;
    const { evaluator } = steps.context;
    const batch = new PageBatch(source, page);
    if (!batch.check()) return false;
    if (test) steps.add(evaluator.filter(batch, evaluator.compile(test)));
    else steps.add(batch, page);
    return true;
  }

  /** Null if decoding a page would have to wait. */
  private *sourceOf(
    context: DecodeContext,
    timeChunk: Chunk,
    times: ChunkHeaders,
    values: readonly ChunkHeaders[],
  ): Work<GroupSource | null> {
    const { input, version } = context.file;
    if (!input.canReadNow) return null;
    const isPlain = timeChunk.series.role === "plain";
    const codecs: ChunkCodecs[] = [];
    try {
      for (let slot = -1; slot < values.length; slot++) {
        const { header } = slot < 0 ? times : values[slot];
        const type = slot < 0 ? "INT64" : valueTypeOf(header.type);
        const encoding = slot < 0 && isPlain ? "TS_2DIFF" : header.encoding;
        let decoder = decoderFor({ type, encoding, version });
        if (decoder instanceof Promise) decoder = yield* waitFor(decoder);
        let decompressor = decompressorFor(header.compression);
        if (decompressor instanceof Promise) decompressor = yield* waitFor(decompressor);
        if (decompressor.kind === "stream") return null;
        codecs.push({ decoder, decompressor });
      }
    } catch (error) {
      // The row reader says which chunk has the codec that cannot be read.
      if (error instanceof DataFault) return null;
      throw error;
    }
    const { bytes, scan, steps } = this;
    const { arena } = steps.context;
    const [timeCodecs, ...rest] = codecs;
    return { context, bytes, arena, types: scan.query.types, timeChunk, timeCodecs, codecs: rest };
  }

  private contextOf(file: TsFile): DecodeContext {
    if (this.context?.file === file) return this.context;
    const { limits, warn } = this.scan.settings;
    const size = Math.max(256, file.input.readCost / 4);
    const fetchHead: DecodeContext["fetchHead"] = ({ offset }) =>
      file.input.read(offset, Math.min(offset + size, file.dataEnd));
    this.context = { file, limits, warn, fetchHead, kernels: this.kernels, windowBytes: size };
    return this.context;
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

function* waitFor<Result>(promise: Result | Promise<Result>): Work<Result> {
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
    // C++ lets a tree series repeat a time. Unlike Java and us, it starts with another property.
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
