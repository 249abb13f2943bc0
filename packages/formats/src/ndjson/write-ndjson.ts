import { JSON_STYLE } from "../cells/cells.js";
import { lineChunks, type Batches } from "../cells/rows.js";

/** A JSON object for each row. Built as text: an object would round big integers and move keys. */
export async function* ndjsonChunks(batches: Batches): AsyncGenerator<string> {
  for await (const batch of batches) {
    const prefixes = batch.schema.fields.map(
      ({ name }, column) => `${column === 0 ? "{" : ","}${JSON.stringify(name)}:`,
    );
    yield* lineChunks(batch, JSON_STYLE, { prefixes, end: prefixes.length > 0 ? "}\n" : "{}\n" });
  }
}
