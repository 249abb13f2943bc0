import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decompressorFor } from "../../src/tsfile/codecs/decompressors.js";
import { DataFault } from "../../src/base/errors.js";
import { check, copyOut, expectBytes, flipBit, guarded } from "./harness.js";
import { compressLz4, compressLzo, compressSnappy, expand } from "./reference-compressors.js";

const TEXT = Buffer.from(
  Array.from({ length: 40 }, (_, index) => `sensor ${index % 7}=${"9".repeat(index)};`).join(""),
);

/** TEXT, as Apache TsFile 2.4.0 for Java compresses it. */
const FROM_JAVA = {
  LZ4: "o3NlbnNvciAwPTsKADQxPTkLADUyPTkMADYzPTkNABA0DQAFGwARNQ4ABQ8AEjYPAAUQABMwEAAFEQAUMREABRIAAGkAAwIABHwAAXAAAwIABBQAAncAAwIABBUAA34AAwIABBYABIUAAwIABBcABYwAAwIABBgABpMAAwIABBkAB5oAAwIABBoACKEAAwIABBsACagAAwIABBwACq8AAwIABB0AC7YAAwIABB4ADL0AAwIABB8ADcQAAwIABCAADssAAwIABCEAD9IAAAMCAAQiAA/ZAAEDAgAEIwAP4AACAwIABCQAD+cAAwMCAAQlAA/uAAQDAgAEJgAP9QAFAwIABCcAD/wABgMCAAQoAA8DAQcDAgAEKQAPCgEIAwIABCoADxEBCQMCAAQrAA8YAQoDAgAELAAPHwELAwIABC0ADyYBDAMCAAQuAA8tAQ0DAgAELwAPNAEOAwIABDAADzsBD4A5OTk5OTk5Ow==",
  SNAPPY:
    "nAkkc2Vuc29yIDA9Ow0KCDE9ORELCDI9ORUMCDM9ORkNADQBDRUbADUFDhUPADYJDxUQADANEBURADERERUSAWkNARF8BXANAREUCXcNAREVDX4NAREWEYUNAREXFYwNAREYGZMNAREZHZoNAREaLqEADQERGzKoAA0BERw2rwANAREdOrYADQERHj69AA0BER9CxAANAREgRssADQERIUrSAA0BESJO2QANAREjUuAADQERJFbnAA0BESVa7gANAREmXvUADQERJ2L8AA0BEShmAwENAREpagoBDQERKm4RAQ0BEStyGAENAREsdh8BDQERLXomAQ0BES5+LQENAREvgjQBDQERMIY7ARw5OTk5OTk5Ow==",
  GZIP: "H4sIAAAAAAAA/4WQSwqAMAxEr+IR/BaK9DhuFez9wX/QZ5PsMsMrnZk8zXlZqzqN+bqaFJ+zTVHubr9F9IcQNZxKZLik6PrW8fUDnFac73/w+pfH3+GGj/vPokbSkxkBrZxmXDu1E97r4FbxG4EoFQNS7AemXBOQ0haUVhqY2h2cPgFAYwmQ1iBAzV3A2vMAdlYC7Y0F3N0MvD/d82ADtrRE1JwEAAA=",
  ZSTD: "KLUv/WCcAxUEANKCCA7AawxYXuDJfizZGut14hIfLjz4uXlx4sOFBz+zAZUWOispoGAneDsgQgNJ8B6opU+0boyGuekUzItktqEpxaENQBqE+ivhK4kvqT3GnLg9VQ6n5sgBrJkjytxWGFKhjqUFCA81Iv+CEPM+523kupsgPx1L/NAMv7+X7WQ3cyk=",
  LZMA2:
    "/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4ASbAIFdADmZSiI7EXWmIayAkcHgbct/t7nI5uWGlm4aYjwFE2lHSK/fimTd9Ej1XyqcXMTHvPDfXUIp4G0vqMzAsL5DyrTmoPnJv0Jbizbfk9s+qJ5ZJl/rljxXwa1cVd2BbfwFWN5PD7FAK3+5TeaEa0VpuJmgBDXoOCHeLXFC6GVNjoYKAAAAAABgof0yoC/OTAABnQGcCQAAY52Kp7HEZ/sCAAAAAARZWg==",
};

function runKernel(decompressor, stored, size) {
  return guarded(() => copyOut(decompressor.inflate(Uint8Array.from(stored), size), size));
}

async function inflate(compression, stored, size) {
  const decompressor = await decompressorFor(compression);
  if (decompressor.kind === "kernel") return runKernel(decompressor, stored, size);
  try {
    return Buffer.from(await decompressor.inflate(stored, size));
  } catch (error) {
    if (error instanceof DataFault) return error;
    throw error;
  }
}

describe.each([...Object.entries(FROM_JAVA), ["UNCOMPRESSED", TEXT.toString("base64")]])(
  "%s",
  (compression, base64) => {
    const stored = Buffer.from(base64, "base64");

    test("refuses every cut and any other size, and still works afterwards", async () => {
      for (let length = 0; length < stored.length; length++) {
        const short = stored.subarray(0, length);
        expect(await inflate(compression, short, TEXT.length)).toBeInstanceOf(DataFault);
      }
      for (const size of [0, 1, TEXT.length - 1, TEXT.length + 1, 2 ** 28]) {
        expect(await inflate(compression, stored, size)).toBeInstanceOf(DataFault);
      }
      expectBytes(await inflate(compression, stored, TEXT.length), TEXT);
    });

    test("answers a flipped bit with a fault or the right size", async () => {
      const hasChecksum = compression === "GZIP" || compression === "LZMA2";
      for (let bit = 0; bit < 8 * Math.min(stored.length, 300); bit += 7) {
        const outcome = await inflate(compression, flipBit(stored, bit), TEXT.length);
        if (outcome instanceof DataFault) continue;
        if (hasChecksum) expectBytes(outcome, TEXT);
        else expect(outcome).toHaveLength(TEXT.length);
      }
    });

    test("needs no promise once it has loaded", async () => {
      const decompressor = await decompressorFor(compression);
      expect(decompressorFor(compression)).toBe(decompressor);
    });
  },
);

function literalsOf(minLength) {
  const lengths = [4, 16, 600].map((maxLength) => ({ minLength, maxLength, size: "max" }));
  return fc.oneof(...lengths.map((length) => fc.array(fc.nat(255), length)));
}

const upTo = (...limits) => fc.oneof(...limits.map((limit) => fc.nat(limit)));

const blocks = fc
  .tuple(
    literalsOf(1),
    fc.array(fc.tuple(literalsOf(0), upTo(20, 3000, 49_000), upTo(4, 20, 20, 700, 9000)), {
      maxLength: 20,
      size: "max",
    }),
    literalsOf(1),
  )
  .map(([head, choices, tail]) => {
    let size = 0;
    const steps = [[head, 0, 0], ...choices].map(([literals, back, extra]) => {
      const distance = 1 + (back % (size + literals.length));
      size += literals.length + extra + 4;
      return { literals, distance, length: extra + 4 };
    });
    return { steps, tail, bytes: expand(steps, tail) };
  });

describe.each([
  ["LZ4", compressLz4],
  ["SNAPPY", compressSnappy],
  ["LZO", compressLzo],
])("the %s kernel", async (compression, compress) => {
  const decompressor = await decompressorFor(compression);

  test("expands literals and matches of any length and distance", () => {
    check(blocks, ({ steps, tail, bytes }) => {
      expectBytes(runKernel(decompressor, compress(steps, tail), bytes.length), bytes);
    });
  });

  test("refuses a cut or a wrong size, and survives a flipped bit", () => {
    check(fc.tuple(blocks, fc.nat()), ([{ steps, tail, bytes }, place]) => {
      const stored = compress(steps, tail);
      const short = stored.slice(0, place % stored.length);
      expect(runKernel(decompressor, short, bytes.length)).toBeInstanceOf(DataFault);
      expect(runKernel(decompressor, stored, place % bytes.length)).toBeInstanceOf(DataFault);
      runKernel(decompressor, flipBit(stored, place), bytes.length);
    });
  });

  test("refuses a match that starts before the output", () => {
    const steps = [{ literals: [1, 2, 3], distance: 20, length: 4 }];
    const stored = compress(steps, Array(60).fill(7));
    expect(runKernel(decompressor, stored, 67)).toBeInstanceOf(DataFault);
  });
});

test("LZO reads its shortest and its farthest matches", async () => {
  const counting = Array.from({ length: 251 }, (_, index) => index);
  const steps = [
    { literals: counting, distance: 251, length: 50_000 },
    { literals: [1], distance: 1000, length: 2 },
    { literals: [1, 2, 3, 4], distance: 2500, length: 3 },
    { literals: [], distance: 20_000, length: 5 },
    { literals: [], distance: 49_151, length: 300 },
  ];
  const bytes = expand(steps, []);
  expectBytes(await inflate("LZO", compressLzo(steps, []), bytes.length), bytes);
});

test.each(["SDT", "PAA", "PLA"])("%s is refused by name", (compression) => {
  expect(() => decompressorFor(compression)).toThrow(
    expect.objectContaining({ code: "UNSUPPORTED", message: expect.stringContaining(compression) }),
  );
});
