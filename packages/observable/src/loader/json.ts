import { TsFileError } from "@tsfile-js/core";
import { type Batches, encodeBatches } from "@tsfile-js/formats/internal/files";
import type { RecordBatch, Schema } from "apache-arrow";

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

async function* checked(batches: Batches): AsyncGenerator<RecordBatch> {
  for await (const batch of batches) {
    checkNames(batch.schema);
    yield batch;
  }
}

/** Of two equal keys, a page would see only the last. */
function checkNames({ fields }: Schema): void {
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name)) {
      throw new TsFileError(
        "INVALID_DATA",
        `Two columns are named ${JSON.stringify(name)}, and JSON can hold only one. Rename the other.`,
      );
    }
    seen.add(name);
  }
}
