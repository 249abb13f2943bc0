import { TsFileError } from "@tsfile-js/core";
import {
  AsyncByteQueue,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  type Schema,
  util,
} from "apache-arrow";
import type { Batches } from "../cells/rows.js";
import type { EncodeOptions } from "../encode-options.js";

/** Holds what Arrow's writer has produced until it is taken, since the writer never waits. */
class Collector extends AsyncByteQueue {
  #parts: Uint8Array[] = [];

  override write(part: Uint8Array): void {
    this.#parts.push(part);
  }

  take(): Uint8Array {
    return Buffer.concat(this.#parts.splice(0));
  }
}

/** Arrow IPC: a `stream` can be read as it arrives, a `file` adds an index for random access. */
export async function* arrowChunks(
  batches: Batches,
  { layout = "file" }: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const collector = new Collector();
  const writer = layout === "file" ? new RecordBatchFileWriter() : new RecordBatchStreamWriter();
  let schema: Schema | undefined;
  for await (const batch of batches) {
    if (!schema) {
      schema = batch.schema;
      writer.reset(collector, schema);
    } else if (!util.compareSchemas(schema, batch.schema)) {
      // Arrow's writer would silently end the output at this batch.
      throw new TsFileError(
        "SCHEMA_CONFLICT",
        "The columns changed within the result, which Arrow output cannot hold.",
      );
    }
    writer.write(batch);
    yield collector.take();
  }
  writer.finish();
  yield collector.take();
}
