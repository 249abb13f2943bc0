import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataFault } from "../../src/base/errors.js";
import { widthOf } from "../../src/base/types.js";
import { decoderFor } from "../../src/tsfile/codecs/decoders.js";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import { check, decode, expectBytes, flipBit } from "./harness.js";
import { randomFrom } from "./pages.js";
import * as reference from "./reference-encoders.js";

/** Runs of values whose changes lie in a random window of bits. */
const patterns = fc
  .record({
    base: fc.bigInt(0n, 2n ** 64n - 1n),
    width: fc.integer({ min: 0, max: 64 }),
    shift: fc.oneof(fc.constant(0n), fc.bigInt(0n, 63n)),
    runs: fc.array(fc.tuple(fc.bigInt(0n, 2n ** 64n - 1n), fc.constantFrom(1, 1, 1, 2, 40)), {
      minLength: 1,
      maxLength: 40,
      size: "max",
    }),
  })
  .map(({ base, width, shift, runs }) =>
    runs.flatMap(([noise, length]) =>
      Array(length).fill(base + (BigInt.asUintN(width, noise) << shift)),
    ),
  );

const texts = fc.array(
  fc.oneof(fc.constantFrom("", "on", "温度"), fc.string({ maxLength: 150, size: "max" })),
  { minLength: 1, maxLength: 50, size: "max" },
);

function inMemory(type, values) {
  if (widthOf(type) === 8) return BigUint64Array.from(values);
  if (widthOf(type) === 4) return Uint32Array.from(values, (v) => Number(BigInt.asUintN(32, v)));
  if (widthOf(type) === 1) return Uint8Array.from(values, Number);
  const offsets = [0];
  for (const text of values) offsets.push(offsets.at(-1) + Buffer.byteLength(text));
  return Buffer.concat([
    Buffer.from(Int32Array.from(offsets).buffer),
    Buffer.from(values.join("")),
  ]);
}

function valuesOf(type) {
  if (widthOf(type) === 0) return texts;
  return type === "BOOLEAN" ? patterns.map((values) => values.map((v) => v & 1n)) : patterns;
}

const gorilla = (endMark) => (values, bits) => reference.encodeGorilla(values, bits, endMark);

const FORMATS = [
  ["PLAIN", "BOOLEAN", 4, reference.encodeFixed],
  ["PLAIN", "INT32", 2, reference.encodeFixed],
  ["PLAIN", "INT32", 3, reference.encodeVarints],
  ["PLAIN", "DATE", 4, reference.encodeVarints],
  ["PLAIN", "TIMESTAMP", 4, reference.encodeFixed],
  ["PLAIN", "FLOAT", 4, reference.encodeFixed],
  ["PLAIN", "DOUBLE", 4, reference.encodeFixed],
  ["PLAIN", "TEXT", 2, (values) => reference.encodeTexts(values, true)],
  ["PLAIN", "BLOB", 4, (values) => reference.encodeTexts(values)],
  ["DICTIONARY", "STRING", 4, reference.encodeDictionary],
  ["RLE", "BOOLEAN", 4, reference.encodeRuns],
  ["RLE", "INT32", 4, reference.encodeRuns],
  ["RLE", "INT64", 4, reference.encodeRuns],
  ["TS_2DIFF", "INT32", 4, reference.encodeDeltas],
  ["TS_2DIFF", "INT64", 4, reference.encodeDeltas],
  ["ZIGZAG", "INT32", 4, reference.encodeZigzag],
  ["ZIGZAG", "INT64", 4, reference.encodeZigzag],
  ["GORILLA", "INT32", 4, gorilla(1n << 31n)],
  ["GORILLA", "INT64", 4, gorilla(1n << 63n)],
  ["GORILLA", "FLOAT", 4, gorilla(0x7fcn << 20n)],
  ["GORILLA", "DOUBLE", 4, gorilla(0x7ff8n << 48n)],
];

describe.each(FORMATS)("%s %s in version %i", async (encoding, type, version, encode) => {
  const decoder = await decoderFor({ type, encoding, version });
  const pages = valuesOf(type).map((values) => ({
    values,
    bytes: encode(values, 8 * widthOf(type)),
  }));

  test("gives back what was encoded", () => {
    check(pages, ({ values, bytes }) => {
      expectBytes(decode(decoder, type, bytes, values.length), inMemory(type, values));
    });
  });

  test("refuses data that is cut short, or holds too few values", () => {
    check(
      fc.tuple(pages, fc.nat(), fc.integer({ min: 1, max: 12 })),
      ([{ values, bytes }, cut, extra]) => {
        const short = bytes.slice(0, cut % bytes.length);
        expect(decode(decoder, type, short, values.length)).toBeInstanceOf(DataFault);
        const count = values.length + extra;
        expect(decode(decoder, type, bytes, count, { last: 1 })).toBeInstanceOf(DataFault);
      },
      30,
    );
  });

  test("stays inside its blocks when a bit is flipped", () => {
    const bits = fc.array(fc.oneof(fc.nat(200), fc.nat()), { minLength: 6, maxLength: 6 });
    check(
      fc.tuple(pages, bits),
      ([{ values, bytes }, flips]) => {
        for (const bit of flips) decode(decoder, type, flipBit(bytes, bit), values.length);
      },
      20,
    );
  });

  test("allocates nothing for a count that the data cannot hold", () => {
    const bytes = encode(widthOf(type) === 0 ? ["a"] : [1n], 8 * widthOf(type));
    const before = workspace.bytes.length;
    expect(decode(decoder, type, bytes, 60_000_000)).toBeInstanceOf(DataFault);
    expect(workspace.bytes.length).toBe(before);
  });
});

test.each(["INT32", "INT64"])("TS_2DIFF %s takes every bit width and block size", async (type) => {
  const decoder = await decoderFor({ type, encoding: "TS_2DIFF", version: 4 });
  const bits = 8 * widthOf(type);
  for (let width = 0; width <= bits; width++) {
    let value = -5n;
    const values = Array.from({ length: 150 }, (_, index) => {
      return (value += BigInt.asUintN(width, BigInt(index) * 0x9e3779b97f4a7c15n) - 1000n);
    });
    for (const blockSize of [1, 10, 129, 150]) {
      const bytes = reference.encodeDeltas(values, bits, blockSize);
      expectBytes(decode(decoder, type, bytes, values.length), inMemory(type, values));
    }
  }
});

test("GORILLA takes every window of bits", async () => {
  const decoder = await decoderFor({ type: "INT64", encoding: "GORILLA", version: 4 });
  for (let length = 1; length <= 64; length++) {
    for (const trailing of [0, (64 - length) >> 1, 64 - length]) {
      const values = Array.from({ length: 30 }, (_, index) => {
        const field = index < 2 ? -BigInt(index) : BigInt(index >> 1) * 0x9e3779b97f4a7c15n;
        return BigInt.asUintN(length, field) << BigInt(trailing);
      });
      const bytes = reference.encodeGorilla(values, 64, 1n << 63n);
      expectBytes(decode(decoder, "INT64", bytes, 30), inMemory("INT64", values));
    }
  }
});

test.each([
  ["INT32", 32, [1, 20, 32]],
  ["INT64", 64, [1, 55, 56, 57, 58, 64]],
])("GORILLA %s takes any share of repeats, and refuses a cut", async (type, bits, lengths) => {
  const decoder = await decoderFor({ type, encoding: "GORILLA", version: 4 });
  const random = randomFrom(1);
  for (const length of lengths) {
    for (const percent of [0, 10, 40, 80, 99]) {
      let noise = 0n;
      const values = Array.from({ length: 300 + random(8) }, () => {
        if (random(100) >= percent) noise += 0x9e3779b97f4a7c15n;
        return BigInt.asUintN(length, noise);
      });
      const bytes = reference.encodeGorilla(values, bits, 1n << BigInt(bits - 1));
      expectBytes(decode(decoder, type, bytes, values.length), inMemory(type, values));
      const half = bytes.slice(0, bytes.length >> 1);
      expect(decode(decoder, type, half, values.length)).toBeInstanceOf(DataFault);
    }
  }
});

test.each([
  ["INT32", 1n << 31n, -(2 ** 31)],
  ["INT64", 1n << 63n, -(2n ** 63n)],
  ["FLOAT", 0x7fcn << 20n, NaN],
  ["DOUBLE", 0x7ff8n << 48n, NaN],
])("GORILLA %s keeps values that equal its end mark", async (type, mark, last) => {
  const decoder = await decoderFor({ type, encoding: "GORILLA", version: 4 });
  for (const values of [[mark], [mark, 7n, mark, 9n, mark, mark]]) {
    const bytes = reference.encodeGorilla(values, 8 * widthOf(type), mark);
    expectBytes(decode(decoder, type, bytes, values.length, { last }), inMemory(type, values));
  }
});

test("DICTIONARY refuses a code without an entry", async () => {
  const decoder = await decoderFor({ type: "TEXT", encoding: "DICTIONARY", version: 4 });
  const bytes = [2, ...reference.encodeTexts(["a"]), ...reference.encodeRuns([0n, 1n], 32)];
  expect(decode(decoder, "TEXT", bytes, 2)).toHaveProperty(
    "message",
    expect.stringContaining("entry"),
  );
});

test.each([
  ["DIFF", "INT32"],
  ["BITMAP", "INT32"],
  ["FREQ", "DOUBLE"],
  ["ALP", "DOUBLE"],
  ["GORILLA", "TEXT"],
  ["ZIGZAG", "FLOAT"],
  ["CAMEL", "FLOAT"],
])("%s for %s is refused by name", (encoding, type) => {
  expect(() => decoderFor({ type, encoding, version: 4 })).toThrow(
    expect.objectContaining({ code: "UNSUPPORTED", message: expect.stringContaining(encoding) }),
  );
});

test.each(["GORILLA", "CHIMP"])("%s needs no promise once it has loaded", async (encoding) => {
  const decoder = await decoderFor({ type: "DOUBLE", encoding, version: 3 });
  expect(decoderFor({ type: "DOUBLE", encoding, version: 3 })).toBe(decoder);
});
