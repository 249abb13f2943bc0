import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type DataType, widthOf } from "../../src/base/types.js";
import { decoderFor } from "../../src/tsfile/codecs/decoders.js";
import {
  DEFAULT_ENCODINGS,
  encodingsOf,
  isLossy,
  loadEncoder,
} from "../../src/tsfile/codecs/encoders.js";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import type { Encoding } from "../../src/tsfile/types.js";
import { check, copyOut, decode, expectBytes, guarded } from "./harness.js";
import { layOutTexts, type Page, pagesOf } from "./pages.js";

const TYPES = Object.keys(DEFAULT_ENCODINGS) as DataType[];
const PAIRS = TYPES.flatMap((type) => encodingsOf(type).map((name) => [type, name] as const));
const NEIGHBOUR = Buffer.from("the bytes before");

function pageOf(values: ArrayBufferView & { length: number }): Page {
  return { bytes: Buffer.from(values.buffer), count: values.length };
}

async function codecOf(type: DataType, encoding: Encoding) {
  const encoder = await loadEncoder(type, encoding);
  const decoder = await decoderFor({ type, encoding, version: 4 });

  function encode({ bytes, count }: Page): Buffer {
    const encoded = guarded(() => {
      const values = workspace.store(bytes);
      const bound = encoder.bound(count, widthOf(type) ? 0 : bytes.length - 4 * (count + 1));
      // An encoder starts wherever the last one stopped, and must leave that one's bytes alone.
      const before = NEIGHBOUR.subarray(count % 8);
      const block = workspace.allocate(before.length + bound);
      const out = block + before.length;
      workspace.bytes.set(before, block);
      const end = encoder.encode(values, count, out);
      expect(end - out).toBeLessThanOrEqual(bound);
      expect(copyOut(block, before.length).equals(before)).toBe(true);
      expect(copyOut(values, bytes.length).equals(bytes)).toBe(true);
      return copyOut(out, end - out);
    });
    if (encoded instanceof Error) throw encoded;
    return encoded;
  }

  return {
    encode,
    roundTrip: (page: Page) => decode(decoder, type, encode(page), page.count),
    rejects({ bytes, count }: Page): boolean {
      workspace.reset();
      return encoder.rejects?.(workspace.store(bytes), count) ?? false;
    },
  };
}

describe("exact encodings", () => {
  test.each(PAIRS.filter((pair) => !isLossy(...pair)))("%s in %s", async (type, encoding) => {
    const codec = await codecOf(type, encoding);
    check(pagesOf(type), (page) => {
      expectBytes(codec.roundTrip(page), page.bytes);
    });
  });

  test("the defaults are among them", () => {
    for (const type of TYPES) {
      expect(encodingsOf(type)).toContain(DEFAULT_ENCODINGS[type]);
      expect(isLossy(type, DEFAULT_ENCODINGS[type])).toBe(false);
    }
  });

  test("a run may be longer than one header counts", async () => {
    const codec = await codecOf("INT32", "RLE");
    const page = pageOf(new Int32Array(2 * 0x7fff + 3).fill(5));
    expectBytes(codec.roundTrip(page), page.bytes);
    expect(codec.encode(page).length).toBeLessThan(20);
  });

  test("a dictionary holds each text once", async () => {
    const texts = Array.from({ length: 900 }, (_, row) => Buffer.from(`pump number ${row % 3}`));
    const encoded = (await codecOf("STRING", "DICTIONARY")).encode(layOutTexts(texts));
    expect(encoded.toString("latin1").match(/pump/g)).toHaveLength(3);
  });

  test("GORILLA narrows its window again after a spike", async () => {
    const values = BigInt64Array.from({ length: 8000 }, (_, row) => BigInt(row % 2));
    values[1] = -1n;
    const encoded = (await codecOf("INT64", "GORILLA")).encode(pageOf(values));
    expect(encoded.length).toBeLessThan(4200);
  });
});

describe.each(["GORILLA", "CHIMP"] as const)("the end mark of %s", (encoding) => {
  test.each([
    ["INT32", Int32Array.of(-(2 ** 31)), Int32Array.of(1 - 2 ** 31)],
    ["INT64", BigInt64Array.of(-(2n ** 63n)), BigInt64Array.of(2n ** 31n)],
    ["FLOAT", Float32Array.of(NaN), Float32Array.of(-0)],
    ["FLOAT", Uint32Array.of(0xff80_0001), Float32Array.of(Infinity)],
    ["DOUBLE", Float64Array.of(NaN), Float64Array.of(-0)],
  ] as const)("is rejected at any place among %s values", async (type, mark, other) => {
    const codec = await codecOf(type, encoding);
    const count = 19;
    // One more mark follows the values, where it must not be seen.
    for (let place = 0; place <= count; place++) {
      const cells = Array.from({ length: count + 1 }, (_, row) => (row === place ? mark : other));
      const bytes = Buffer.concat(cells.map((cell) => Buffer.from(cell.buffer)));
      expect(codec.rejects({ bytes, count })).toBe(place < count);
    }
  });
});

describe.each(["RLE", "TS_2DIFF"] as const)("floats in %s", (encoding) => {
  describe.each([
    ["FLOAT", Float32Array, 2 ** 31 / 100],
    ["DOUBLE", Float64Array, 2 ** 63 / 100],
  ] as const)("%s", (type, Floats, limit) => {
    test("keeps two decimals", async () => {
      const codec = await codecOf(type, encoding);
      const value = fc.oneof(
        fc.double({ min: -0.999 * limit, max: 0.999 * limit, noNaN: true }),
        fc.integer({ min: -9999, max: 9999 }).map((eighths) => eighths / 8),
      );
      check(fc.array(value, { minLength: 1, maxLength: 300, size: "max" }), (numbers) => {
        const values = new Floats(numbers);
        const rounded = values.map((exact) => Math.round(exact * 100) / 100 + 0);
        expect(codec.rejects(pageOf(values))).toBe(false);
        expectBytes(codec.roundTrip(pageOf(values)), rounded);
      });
    });

    test.each([NaN, Infinity, -Infinity, 1.001 * limit, -1.001 * limit])(
      "rejects %d",
      async (value) => {
        const codec = await codecOf(type, encoding);
        expect(codec.rejects(pageOf(new Floats([1, value])))).toBe(true);
      },
    );
  });
});

test("an encoding that the type lacks is refused, with the choices", async () => {
  await expect(loadEncoder("BOOLEAN", "GORILLA")).rejects.toMatchObject({
    code: "INVALID_OPTION",
    message: "BOOLEAN values cannot be written as GORILLA; choose one of PLAIN, RLE",
  });
});
