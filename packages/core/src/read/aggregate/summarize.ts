import { Rows, TIME } from "../../columns/rows.js";
import type { Source } from "../../storage/byte-source.js";
import { loadRowKernels } from "../../tsfile/decode/row-kernels.js";
import type { ReadOptions } from "../read-options.js";
import { resolveOptions } from "../read-settings.js";
import type { Scan } from "../scan/plan-readers.js";
import { openStreams } from "../scan/streams.js";
import { listSubjects, readSubjects } from "../table/device-sets.js";
import { OpenFiles } from "../table/open-files.js";
import { openTable } from "../table/open-table.js";
import { Pacer } from "../table/pacer.js";
import type { ListedDevice } from "../table/table-file.js";
import type { Wanted } from "./settle.js";
import { SubjectTotals } from "./subject-totals.js";
import { Totals } from "./totals.js";

export interface SummaryRequest {
  /** Tags, levels, device names or partition columns. */
  readonly labels: readonly string[];
  /** Extremes are for numbers, dates and times only. The time column counts the rows. */
  readonly columns: readonly { readonly name: string; readonly withExtremes: boolean }[];
  /** Otherwise all is decoded, which also gives the sums of the columns with extremes. */
  readonly usesStatistics: boolean;
}

/** Some of the rows that have these labels. */
export interface PartSummary {
  readonly labels: readonly (string | null)[];
  readonly totals: readonly Totals[];
}

interface Part {
  readonly device: ListedDevice;
  readonly totals: readonly Totals[];
}

const SUBJECTS_AT_ONCE = 256;

/** Few enough to stay in the processor's cache. */
const ROWS_AT_ONCE = 8192;

/** Counts, extremes and sums by device and file. No row is kept. */
export async function* summarizeTsFile(
  source: Source,
  request: SummaryRequest,
  options: ReadOptions,
): AsyncGenerator<PartSummary[]> {
  const names = request.columns.map(({ name }) => name);
  const settings = resolveOptions({ ...options, columns: names, order: "device" });
  const files = new OpenFiles(settings);
  const pacer = new Pacer(settings, files);
  try {
    const table = await openTable(source, settings, files, pacer);
    const scan = { table, settings, dictionaries: new Map(), buckets: undefined };
    const { layout, output } = table.query;
    const labels = request.labels.flatMap(
      (name) => layout.columns.find((column) => column.name === name) ?? [],
    );
    const wanted = request.columns.map(({ withExtremes }, i) => {
      return { column: output[i], type: layout.columns[output[i]].type, withExtremes };
    });

    for await (const parts of (request.usesStatistics ? fromStatistics : fromRows)(
      scan,
      wanted,
      pacer,
    )) {
      yield parts.map(({ device: { device, owner }, totals }) => ({
        labels: labels.map(({ labelOf, partition = -1 }) =>
          labelOf ? labelOf(device) : owner.data.partitionValues[partition],
        ),
        totals,
      }));
    }
    pacer.report(0, 1);
  } finally {
    files.close();
  }
}

/** Only what statistics cannot settle is decoded. */
async function* fromStatistics(
  scan: Scan,
  wanted: readonly Wanted[],
  pacer: Pacer,
): AsyncGenerator<Part[]> {
  const rows: Wanted = { column: TIME, type: "TIMESTAMP", withExtremes: false };
  for await (const all of listSubjects(scan.table)) {
    for (let start = 0; start < all.length; start += SUBJECTS_AT_ONCE) {
      const subjects = all.slice(start, start + SUBJECTS_AT_ONCE);
      const stored = await readSubjects(subjects);
      const parts: Part[] = [];
      for (const [i, { devices, condition }] of subjects.entries()) {
        const subject = new SubjectTotals(scan, pacer, stored[i].flat(), condition);
        const totals: Totals[] = [];
        for (const one of wanted) totals.push(await subject.of(one));
        const hasRows = totals.some(({ count }) => count > 0) || (await subject.of(rows)).count > 0;
        if (hasRows) parts.push({ device: devices[0][0], totals });
      }
      yield parts;
      if (pacer.isDue) await pacer.pause(0, 0);
    }
  }
}

async function* fromRows(
  scan: Scan,
  wanted: readonly Wanted[],
  pacer: Pacer,
): AsyncGenerator<Part[]> {
  const kernels = await loadRowKernels();
  const rows = new Rows(scan.table.query.types, ROWS_AT_ONCE);
  let done = 0;
  for await (const { streams, share } of openStreams(scan)) {
    const parts: Part[] = [];
    // Taken out one by one, so that a finished stream's buffers can be freed.
    for (let stream = streams.shift(); stream; stream = streams.shift()) {
      const totals = wanted.map(() => new Totals());
      let hasRows = false;
      for (let hasMore = true; hasMore;) {
        hasMore = await stream.reader.read(rows);
        hasRows ||= rows.length > 0;
        for (const [i, { column, withExtremes }] of wanted.entries()) {
          if (rows.has(column))
            totals[i].addColumn(rows.column(column), withExtremes ? kernels : undefined);
        }
        rows.release();
        if (pacer.isDue) await pacer.pause(0, done);
      }
      if (hasRows) parts.push({ device: stream.device, totals });
    }
    done += share;
    yield parts;
  }
}
