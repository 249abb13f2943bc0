import { TsFileError } from "@tsfile-js/core";
import { firstRepeat } from "@tsfile-js/core/internal/collections";
import { type Batches, encodeBatches } from "@tsfile-js/formats/internal/files";
import type { RecordBatch } from "apache-arrow";

/** The rows as one array of objects. */
export async function* jsonChunks(batches: Batches): AsyncGenerator<string> {
  let before = "[\n";
  // Each chunk is whole lines, and JSON has no line breaks within a value.
  for await (const lines of encodeBatches(checked(batches), "ndjson") as AsyncIterable<string>) {
    yield before + lines.trimEnd().replaceAll("\n", ",\n");
    before = ",\n";
  }
  yield before === ",\n" ? "\n]\n" : "[]\n";
}

/** Of two equal keys, a page would see only the last. */
async function* checked(batches: Batches): AsyncGenerator<RecordBatch> {
  for await (const batch of batches) {
    const repeated = firstRepeat(batch.schema.fields.map(({ name }) => name));
    if (repeated !== undefined) {
      throw new TsFileError(
        "INVALID_DATA",
        `Two columns are named ${JSON.stringify(repeated)}, and JSON can hold only one. Rename the other.`,
      );
    }
    yield batch;
  }
}
