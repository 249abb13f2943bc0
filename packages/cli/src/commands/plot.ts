import { extname } from "node:path";
import { inferSchema, type ReadOptions, scanTsFile, type Source } from "@tsfile-js/core";
import { plot as draw, type PlotOptions } from "@tsfile-js/plot";
import { ADVICE, type Advice, type Advised, svgFileOf } from "@tsfile-js/plot/internal";
import { chooseRoles } from "@tsfile-js/plot/internal/series";
import type { RecordBatch } from "apache-arrow";
import { type Context, hooksOf } from "../context.js";
import { UsageError } from "../failure.js";
import { outputPathOf } from "../flags/output-flags.js";
import type { PlotFlags } from "../flags/plot-flags.js";
import type { FlagValues } from "../flags/read-flags.js";
import { sourceOf } from "../flags/sources.js";
import { readOptionsOf } from "../flags/to-read-options.js";
import { writeChunks } from "../output/write-result.js";

const FLAG_ADVICE: Advice = {
  unit: "Set --time-precision to be sure.",
  manySeries: "Narrow them with --devices or --where, or raise --max-series.",
  manyColumns: "Choose with --measurements.",
  sharedTimes: "Keep the tags among --columns, and join files that overlap with --merge.",
};

export async function plot(
  sources: readonly string[],
  flags: FlagValues & PlotFlags,
  context: Context,
): Promise<void> {
  const path = outputPathOf(flags);
  if (path === undefined && process.stdout.isTTY) {
    throw new UsageError("Name the file to write, such as -o chart.svg.");
  }
  if (path !== undefined && ![".svg", ""].includes(extname(path).toLowerCase())) {
    throw new UsageError(`A chart is written as SVG, so "${path}" must end in .svg.`);
  }
  await writeChunks(chartOf(sources, flags, context), path, sources, context);
}

async function* chartOf(
  sources: readonly string[],
  flags: FlagValues & PlotFlags,
  context: Context,
): AsyncGenerator<string> {
  const options = { ...readOptionsOf(flags), ...hooksOf(context) };
  const source = sourceOf(sources);
  const form = await formFor(source, options);
  const batches = scanTsFile(source, { ...options, form, columns: withTime(options.columns) });

  const { mark, maxSeries, title, width, height } = flags;
  const { timePrecision } = options;
  const look: PlotOptions & Advised = {
    ...{ mark, maxSeries, title, width, height, timePrecision },
    [ADVICE]: FLAG_ADVICE,
  };
  yield `${svgFileOf(await draw(unlessBare(batches), look))}\n`;
}

/** Adds the time to the columns that the user chose, since every chart needs it. */
function withTime(columns: ReadOptions["columns"]): ReadOptions["columns"] {
  if (columns === undefined || columns.some((name) => name.toLowerCase() === "time"))
    return columns;
  return ["time", ...columns];
}

/** A file without rows may have no measurements either, and its columns are then not to blame. */
async function* unlessBare(batches: AsyncIterable<RecordBatch>): AsyncGenerator<RecordBatch> {
  let empty: RecordBatch | undefined;
  let hasRows = false;
  for await (const batch of batches) {
    if (batch.numRows === 0) {
      empty = batch;
      continue;
    }
    hasRows = true;
    yield batch;
  }
  if (hasRows || !empty) return;
  try {
    chooseRoles(empty.schema);
  } catch (cause) {
    throw new Error("There is nothing to draw, since the source gives no rows.", { cause });
  }
  yield empty;
}

/** Narrow rows give the same chart as wide ones, without a cell for every series at every time. */
async function formFor(source: Source, options: ReadOptions): Promise<ReadOptions["form"]> {
  const { form, table, deltaObjectName, columns, filter, limit, offset, emptyColumns } = options;
  const given = [form, table, deltaObjectName, columns, filter, limit, offset, emptyColumns];
  if (given.some((option) => option !== undefined)) return form;
  const quiet = { ...options, onWarning: () => undefined };
  // A failure is ignored here. It either concerns only the narrow form, or comes again in the read.
  const [usual, narrow] = await Promise.all(
    [quiet, { ...quiet, form: "narrow" as const }].map((one) =>
      inferSchema(source, one).catch(() => undefined),
    ),
  );
  return narrow && usual?.metadata.get("tsfile.form") !== "table" ? "narrow" : undefined;
}
