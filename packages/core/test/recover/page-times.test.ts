import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/base/options/limits.js";
import { decoderFor } from "../../src/tsfile/codecs/decoders.js";
import { decodeTimes } from "../../src/tsfile/recover/page-times.js";
import type { Scan } from "../../src/tsfile/recover/scan-chunk.js";

const scan = { limits: DEFAULT_LIMITS, dialect: { decoderFor }, version: 4 } as Scan;

/** The number of times read from a TS_2DIFF block whose deltas take no bits. */
async function countOf(deltas: number) {
  const block = Buffer.alloc(24);
  block.writeInt32BE(deltas);
  return (await decodeTimes(scan, block, "TS_2DIFF"))?.values.length;
}

test("one block's header is not taken for millions of times", async () => {
  expect(await countOf(128)).toBe(129);
  expect(await countOf(60_000_000)).toBeUndefined();
});
