// The chunks of an aligned device (AlignedChunkGroupWriterImpl.java).
import type { DeviceRows, FieldColumn, RowRange } from "./chunk-group.js";
import type { EncodeContext } from "./context.js";
import { cutPages, encodeTimePage, encodeValuePage } from "./pages.js";
import { hasValues, pointsOf } from "./points.js";
import { type ChunkPlan, EMPTY_PAGE } from "./write-chunk.js";

/** A time chunk, and a value chunk for every field. All have their pages over the same rows. */
export function* alignedChunks(context: EncodeContext, rows: DeviceRows): Generator<ChunkPlan> {
  const columns = rows.fields.flatMap(({ column }) => column ?? []);
  const pages = cutPages(rows, columns);
  yield {
    name: "",
    type: "VECTOR",
    role: "time",
    encoders: [context.timeEncoder],
    pageCount: pages.length,
    encodePage: (index) => encodeTimePage(context, pages[index]),
  };
  for (const field of rows.fields) {
    // Java pairs value chunks with time chunks by counting, so even an empty one is written.
    yield valueChunk(context, field, hasValues(rows, field.column) ? pages : []);
  }
}

function valueChunk(
  context: EncodeContext,
  { name, type, column }: FieldColumn,
  pages: readonly RowRange[],
): ChunkPlan {
  return {
    name,
    type,
    role: "value",
    encoders: context.encoders[type],
    pageCount: pages.length,
    encodePage(index, encoder) {
      const page = pages[index];
      if (!hasValues(page, column)) return EMPTY_PAGE;
      const points = pointsOf(page, column);
      const rows = page.end - page.start;
      const hasNulls = points.end - points.start < rows;
      const valid = hasNulls ? column.valid?.subarray(page.start, page.end) : undefined;
      return encodeValuePage(context, encoder, points, rows, valid);
    },
  };
}
