import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { loadCompressor } from "../../src/tsfile/codecs/compressors.js";
import { decompressorFor } from "../../src/tsfile/codecs/decompressors.js";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import type { WriteCompression } from "../../src/tsfile/types.js";
import { copyOut, guarded } from "./harness.js";
import { randomFrom } from "./pages.js";
import fc from "fast-check";

/** Noise and repeats of earlier bytes, each up to `longest` bytes at a time. */
function patchwork(size: number, longest: number, seed: number): Buffer {
  const random = randomFrom(seed);
  const bytes = Buffer.alloc(size);
  for (let at = 0; at < size;) {
    const distance = random(2) * random(Math.min(at, [4, 3000, 70_000][random(3)]));
    for (const stop = Math.min(size, at + 1 + random(longest)); at < stop; at++) {
      bytes[at] = distance ? bytes[at - distance] : random(256);
    }
  }
  return bytes;
}

const pages = fc
  .tuple(
    fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 150_000 })),
    fc.constantFrom(1, 20, 300, 100_000),
    fc.nat(),
  )
  .map((shape) => patchwork(...shape));

async function compress(name: WriteCompression, page: Buffer): Promise<Buffer> {
  const compressor = await loadCompressor(name);
  const stored = guarded(() => {
    const start = workspace.store(page);
    return Buffer.from(compressor(start, start + page.length));
  });
  if (stored instanceof Error) throw stored;
  return stored;
}

test.each(["UNCOMPRESSED", "LZ4", "SNAPPY", "GZIP", "ZSTD"] as const)(
  "%s gives the bytes back",
  async (name) => {
    const decompressor = await decompressorFor(name);
    const property = fc.asyncProperty(pages, async (page) => {
      const stored = await compress(name, page);
      const result = await decompressor.inflate(stored, page.length);
      const bytes = typeof result === "number" ? copyOut(result, page.length) : result;
      expect(page.equals(bytes)).toBe(true);
    });
    await fc.assert(property, { seed: 20, numRuns: name === "GZIP" ? 15 : 60 });
  },
);

describe.each(["LZ4", "SNAPPY", "GZIP", "ZSTD"] as const)("%s", (name) => {
  test("shrinks repeats, and adds little to noise", async () => {
    const random = randomFrom(1);
    const noise = Buffer.from(Array.from({ length: 80_000 }, () => random(256)));
    expect((await compress(name, noise)).length).toBeLessThan(80_400);
    expect((await compress(name, Buffer.alloc(80_000, "pump-7"))).length).toBeLessThan(4000);
  });
});

test("LZ4 ends with the literals that other decoders insist on", async () => {
  expect(await compress("LZ4", Buffer.alloc(12, "a"))).toHaveLength(13);
  expect((await compress("LZ4", Buffer.alloc(99, "a"))).toString()).toMatch(/\x50a{5}$/);
});

test("GZIP is read by zlib", async () => {
  const page = patchwork(5000, 20, 1);
  expect(gunzipSync(await compress("GZIP", page))).toEqual(page);
});
