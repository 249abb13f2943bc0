import type { FileHandle } from "node:fs/promises";
import { emptyBatch } from "@tsfile-js/core/internal/arrow";
import type { InputFile, OpenFile } from "@tsfile-js/core/internal/files";
import {
  type AsyncRecordBatchFileReader,
  compressionRegistry,
  CompressionType,
  type RecordBatch,
  RecordBatchReader,
  type Schema,
} from "apache-arrow";
import { decompressZstd } from "hyparquet-compressors";
import type { InputOptions, InputTable } from "../input-table.js";
import { unreadable } from "../library-errors.js";
import { chunksOf } from "../read-bytes.js";
import { decodeLz4Frame } from "./lz4-frame.js";

const FILE_MAGIC = "ARROW1";

/** Arrow IPC, as a stream or as a file, which Feather also is. */
export async function openArrow(file: InputFile, options: InputOptions): Promise<InputTable> {
  // We only decode, so a codec that the application has registered is left in place.
  if (!compressionRegistry.get(CompressionType.LZ4_FRAME)) {
    compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: decodeLz4Frame });
  }
  if (!compressionRegistry.get(CompressionType.ZSTD)) {
    // The copy starts a buffer of its own, as Arrow's 64-bit views need.
    const decode = (bytes: Uint8Array): Uint8Array => decompressZstd(bytes).slice();
    compressionRegistry.set(CompressionType.ZSTD, { decode });
  }

  async function* batches(): AsyncGenerator<RecordBatch> {
    const opened = await file.open();
    try {
      const start = String.fromCharCode(...(await opened.slice(0, FILE_MAGIC.length)));
      yield* start === FILE_MAGIC ? fileBatches(opened, options) : streamBatches(file, options);
    } catch (error) {
      throw unreadable(file.name, "Arrow", error);
    } finally {
      opened.close();
    }
  }

  const first = batches();
  const { schema } = (await first.next()).value as RecordBatch;
  await first.return(undefined);
  return { schema, choices: [], batches };
}

async function* fileBatches(file: OpenFile, options: InputOptions): AsyncGenerator<RecordBatch> {
  const reader = (await RecordBatchReader.from(handleOf(file))) as AsyncRecordBatchFileReader;
  await reader.open({ autoDestroy: false });
  const count = reader.numRecordBatches;
  if (count === 0) yield emptyBatch(reader.schema);
  for (let index = 0; index < count; index++) {
    options.onProgress?.({ fraction: index / count });
    const batch = await reader.readRecordBatch(index);
    if (!batch) throw new Error(`batch ${index + 1} of ${count} is missing`);
    yield batch;
  }
}

async function* streamBatches(file: InputFile, options: InputOptions): AsyncGenerator<RecordBatch> {
  const chunks = chunksOf(file, options);
  // Arrow treats a failed read as the end of the stream, so the failure is kept and thrown later.
  let failure: Error | undefined;
  async function* watched(): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (error) {
      failure = error as Error;
    }
  }
  try {
    const reader = await (await RecordBatchReader.from(watched())).open();
    if (!(reader.schema as Schema | undefined)) throw new Error("it has no schema");
    yield* reader;
  } catch (error) {
    failure ??= error as Error;
  } finally {
    await chunks.return(undefined);
  }
  if (failure) throw failure;
}

/** Arrow reads only parts of a file if it is given an object that looks like Node's FileHandle. */
function handleOf(file: OpenFile): FileHandle {
  const handle = {
    fd: 0,
    stat: () => Promise.resolve({ size: file.byteLength }),
    close: () => Promise.resolve(),
    async read(buffer: Uint8Array, offset: number, length: number, position: number) {
      const bytes = await file.slice(position, position + length);
      buffer.set(bytes, offset);
      return { buffer, bytesRead: bytes.length };
    },
  };
  return handle as unknown as FileHandle;
}
