import type { Zone } from "@tsfile-js/core/internal/time";
import { type Batches, encodeBatches, formatOfFile } from "@tsfile-js/formats/internal/files";
import type { Context } from "../context.js";
import {
  chooseFormat,
  type OutputFlags,
  type OutputFormat,
  outputPathOf,
} from "../flags/output-flags.js";
import { tableChunks } from "../formats/table.js";
import { type Chunk, type Inputs, type Sink, stdoutSink } from "./sink.js";

export interface Result {
  readonly batches: Batches;
  readonly inputs: Inputs;
  /** The zone of tables and CSV. Statements may set it, so it is known only with the first batch. */
  readonly zoneOf?: () => Zone | undefined;
}

/** Streams a result to where the output flags say, in the format that they say. */
export async function writeResult(
  result: Result,
  flags: OutputFlags,
  context: Context,
): Promise<void> {
  const format = chooseFormat(flags, process.stdout.isTTY);
  await writeChunks(encode(result, format, flags), outputPathOf(flags), result.inputs, context);
}

/** With no path, to standard output. */
export async function writeChunks(
  chunks: AsyncIterable<Chunk>,
  path: string | undefined,
  inputs: Inputs,
  context: Context,
): Promise<void> {
  const sink = await openSink(path, inputs, context);
  try {
    for await (const chunk of chunks) await sink.write(chunk);
    await sink.complete();
  } catch (error) {
    await sink.discard();
    throw error;
  }
}

async function openSink(path: string | undefined, inputs: Inputs, context: Context): Promise<Sink> {
  if (path === undefined) return stdoutSink(context);
  const { openFileSink } = await import("./file-sink.js");
  return openFileSink(path, inputs, context.signal);
}

function encode(
  { batches, zoneOf }: Result,
  format: OutputFormat,
  flags: OutputFlags,
): AsyncIterable<Chunk> {
  const path = outputPathOf(flags);
  if (format === "table") {
    const onTerminal = path === undefined && process.stdout.isTTY;
    // A terminal that does not know its size says 0.
    return tableChunks(batches, onTerminal ? process.stdout.columns || 80 : Infinity, zoneOf);
  }
  const implied = path === undefined ? undefined : formatOfFile(path)?.implied;
  return encodeBatches(batches, format, {
    zoneOf,
    escapeFormulas: flags.escapeFormulas,
    // `--format csv` means commas, whatever the file is called.
    delimiter: flags.format === undefined ? implied?.delimiter : undefined,
    layout: path === undefined ? "stream" : implied?.layout,
  });
}
