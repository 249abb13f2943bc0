import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decoderFor } from "../../src/tsfile/codecs/decoders.js";
import { DataFault } from "../../src/base/errors.js";
import { check, decode, expectBytes, flipBit } from "./harness.js";
import { encodeDeltas, encodeRuns, inGroups, varint } from "./reference-encoders.js";

function bitmap(flags) {
  const bytes = Array((flags.length >> 3) + 1).fill(0);
  flags.forEach((flag, index) => (bytes[index >> 3] |= Number(flag) << (index & 7)));
  return bytes;
}

function header(cells, decimals) {
  const scaled = cells.map((cell) => cell.form === "scaled");
  const raw = cells.map((cell) => cell.form === "raw");
  if (!scaled.includes(false)) return varint(decimals);
  const hasRaw = raw.includes(true);
  return [
    ...varint(hasRaw ? 2 ** 31 - 2 : 2 ** 31 - 1),
    ...varint(cells.length),
    ...bitmap(scaled),
    ...(hasRaw ? bitmap(raw) : []),
    ...varint(decimals),
  ];
}

describe.each([
  ["FLOAT", 32, Float32Array],
  ["DOUBLE", 64, Float64Array],
])("%s", async (type, bits, Floats) => {
  const runs = await decoderFor({ type, encoding: "RLE", version: 4 });
  const deltas = await decoderFor({ type, encoding: "TS_2DIFF", version: 4 });

  const integers = fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n);
  const pages = fc
    .constantFrom(["scaled"], ["scaled", "whole"], ["scaled", "whole", "raw"])
    .chain((forms) => {
      const cell = fc.record({ form: fc.constantFrom(...forms), stored: integers });
      return fc.array(cell, { minLength: 1, maxLength: 200, size: "max" });
    });

  function encode(cells, decimals, encodeIntegers) {
    const stored = cells.map((cell) => cell.stored);
    return [...header(cells, decimals), ...encodeIntegers(stored, bits)];
  }

  function expected(cells, decimals) {
    const floats = new Floats(cells.length);
    const view = new DataView(floats.buffer);
    cells.forEach(({ form, stored }, index) => {
      if (form === "scaled") floats[index] = Number(stored) / Number(10n ** BigInt(decimals));
      else if (form === "whole") floats[index] = Number(stored);
      else if (bits === 32) view.setInt32(4 * index, Number(stored), true);
      else view.setBigInt64(8 * index, stored, true);
    });
    return floats;
  }

  describe.each([
    ["RLE", runs, encodeRuns],
    ["TS_2DIFF", deltas, encodeDeltas],
  ])("%s", (_, decoder, encodeIntegers) => {
    test("reads scaled, whole and raw values", () => {
      check(fc.tuple(pages, fc.nat(22)), ([cells, decimals]) => {
        const bytes = encode(cells, decimals, encodeIntegers);
        expectBytes(decode(decoder, type, bytes, cells.length), expected(cells, decimals));
      });
    });

    test("refuses a cut or a wrong count, and survives a flipped bit", () => {
      check(fc.tuple(pages, fc.nat(), fc.nat(400)), ([cells, cut, bit]) => {
        const bytes = encode(cells, 2, encodeIntegers);
        const short = bytes.slice(0, cut % bytes.length);
        expect(decode(decoder, type, short, cells.length)).toBeInstanceOf(DataFault);
        expect(decode(decoder, type, bytes, cells.length + 1)).toBeInstanceOf(DataFault);
        decode(decoder, type, flipBit(bytes, bit), cells.length);
      });
    });
  });

  test("TS_2DIFF reads the C++ layout with a header before each block", () => {
    check(pages, (cells) => {
      const bytes = inGroups(cells, 129).flatMap((block) => encode(block, 2, encodeDeltas));
      expectBytes(decode(deltas, type, bytes, cells.length), expected(cells, 2));
    });
  });

  test("TS_2DIFF reads the C++ layout of IEEE bits only if the statistics agree", () => {
    const floats = Floats.from({ length: 300 }, (_, index) => Math.sin(index));
    const Integers = bits === 32 ? Int32Array : BigInt64Array;
    const bytes = encodeDeltas(Array.from(new Integers(floats.buffer), BigInt), bits);
    const summary = { first: floats[0], last: floats[299], min: -1, max: 1 };
    expectBytes(decode(deltas, type, bytes, 300, summary), floats);
    for (const wrong of [{ first: 0.5 }, { last: 0.5 }, { min: -0.5 }, { max: 0.5 }]) {
      expect(decode(deltas, type, bytes, 300, { ...summary, ...wrong })).toBeInstanceOf(DataFault);
    }
  });
});

test("reads a page of a huge float and NaN as Apache's Java library writes it", async () => {
  const decoder = await decoderFor({ type: "FLOAT", encoding: "TS_2DIFF", version: 4 });
  const bytes = Buffer.from("feffffff070200030200000001000000001e388aaa61877556", "hex");
  expectBytes(decode(decoder, "FLOAT", bytes, 2), Float32Array.of(3.123456768e20, NaN));
});
