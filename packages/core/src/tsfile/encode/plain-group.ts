// The chunks of a device that is not aligned (NonAlignedChunkGroupWriterImpl.java).
import type { DeviceRows } from "./chunk-group.js";
import type { EncodeContext } from "./context.js";
import { cutPages, encodePlainPage } from "./pages.js";
import { hasValues, pointsOf } from "./points.js";
import type { ChunkPlan } from "./write-chunk.js";

/** A chunk with its own times for each field that has a value. */
export function* plainChunks(context: EncodeContext, rows: DeviceRows): Generator<ChunkPlan> {
  for (const { name, type, column } of rows.fields) {
    if (!hasValues(rows, column)) continue;
    const { values, ...range } = pointsOf(rows, column);
    const pages = cutPages(range, [values]);
    yield {
      name,
      type,
      role: "plain",
      encoders: context.encoders[type],
      pageCount: pages.length,
      encodePage: (index, encoder) =>
        encodePlainPage(context, encoder, { ...pages[index], values }),
    };
  }
}
