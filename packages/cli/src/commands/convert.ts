import { scanTsFile, TsFileError } from "@tsfile-js/core";
import { listInputFiles } from "@tsfile-js/core/internal/files";
import {
  openDestination,
  resolveWriteOptions,
  writeToDestination,
} from "@tsfile-js/core/internal/write";
import {
  formatOfFile,
  type InputTable,
  openInput,
  writeFile,
} from "@tsfile-js/formats/internal/files";
import type { RecordBatch, Schema } from "apache-arrow";
import { type Context, hooksOf } from "../context.js";
import { UsageError } from "../failure.js";
import { acrossModels } from "../flags/across-models.js";
import type { FlagValues } from "../flags/read-flags.js";
import { type Conversion, conversionOf, isText } from "../flags/to-conversion.js";
import { describeColumns, describeSummary } from "../formats/conversion.js";
import { countOf, formatBytes } from "../terminal/quantities.js";

/** A TsFile's schema is known only from its batches. */
type Input = Omit<InputTable, "schema"> & { readonly schema?: Schema };

export async function convert(
  source: string,
  target: string,
  flags: FlagValues,
  context: Context,
): Promise<void> {
  const { reporter, signal } = context;
  const conversion = await acrossModels(source, conversionOf(source, target, flags), signal);
  const { to } = conversion;
  const write = { ...conversion.write, signal, onWarning: hooksOf(context).onWarning };
  const settings = resolveWriteOptions(write);
  const destination = await openDestination(target, write);

  const input = await open(source, conversion, context);
  for (const choice of input.choices) reporter.note(choice);
  if (input.schema && isText(conversion.from))
    reporter.note(describeColumns(input.schema, settings.version));

  if (to === "tsfile") {
    const { timePrecision = settings.timePrecision } = input;
    const summary = await writeToDestination(input.batches(), destination, {
      ...settings,
      timePrecision,
      isUnitKnown: settings.isUnitKnown || timePrecision !== "ms",
    }).catch((error: unknown) => Promise.reject(withLine(error as Error, input)));
    for (const line of describeSummary(summary, destination.name, timePrecision, settings.version))
      reporter.note(line);
    return;
  }

  let rows = 0;
  async function* counted(): AsyncGenerator<RecordBatch> {
    for await (const batch of input.batches()) {
      rows += batch.numRows;
      yield batch;
    }
  }
  const { delimiter, escapeFormulas } = conversion.input;
  const size = await writeFile(counted(), destination, to, {
    escapeFormulas,
    delimiter: conversion.from === "csv" ? "," : delimiter,
    ...formatOfFile(target)?.implied,
  });
  reporter.note(`Wrote ${countOf(rows, "row")} to ${destination.name} (${formatBytes(size)}).`);
}

async function open(source: string, conversion: Conversion, context: Context): Promise<Input> {
  const { from, read, input } = conversion;
  const { signal, onWarning } = hooksOf(context);
  if (from === "tsfile") {
    return { choices: [], batches: () => scanTsFile(source, { ...read, ...hooksOf(context) }) };
  }
  const { files } = await listInputFiles(source, { ...read, signal });
  if (files.length > 1) {
    throw new UsageError(`The input stands for ${files.length} files. Convert one at a time.`);
  }
  const onProgress = (progress: { fraction: number }): void => {
    context.reporter.progress(progress);
  };
  return openInput(files[0], from, { ...input, signal, onWarning, onProgress });
}

/** The writer counts rows, and the user of a text file counts lines. */
function withLine(error: Error, { lineOf }: Input): Error {
  if (!lineOf || !(error instanceof TsFileError)) return error;
  const place = /, row \d+ \(index (\d+)\)/;
  const message = error.message.replace(place, (_, row) => `, line ${lineOf(Number(row))}`);
  return new TsFileError(error.code, message, { cause: error });
}
