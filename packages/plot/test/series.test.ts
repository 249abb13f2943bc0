import { Decimal, Int64, makeData, Uint64 } from "apache-arrow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { doublesOf } from "../src/series/numbers.js";
import { Points } from "../src/series/points.js";

const RUNS = { seed: 1, numRuns: 200 };

test("thinning keeps each bucket's first, last, lowest and highest point, at any size of time", () => {
  const origins = fc.constantFrom(0n, -500n, 2n ** 32n - 300n, 1_700_000_000_000_000_001n);
  const rows = fc.uniqueArray(fc.tuple(fc.nat(999), fc.integer()), { selector: ([time]) => time });
  const property = fc.property(origins, rows, (origin, given) => {
    const points = new Points();
    points.append({
      times: BigInt64Array.from(given, ([time]) => origin + BigInt(time)),
      values: Float64Array.from(given, ([, value]) => value),
    });
    points.thin(4, { start: origin, end: origin + 999n });
    const kept = [...points.times].map((time, row) => [Number(time - origin), points.values[row]]);

    const outline = (all: number[][], bucket: number) => {
      const inside = all.filter(([time]) => Math.floor(time / 250) === bucket);
      const columns = [0, 1].map((column) => inside.map((row) => row[column]));
      return columns.flatMap((column) => [Math.min(...column), Math.max(...column)]);
    };
    for (const bucket of [0, 1, 2, 3])
      expect(outline(kept, bucket)).toEqual(outline(given, bucket));
    expect(kept.length).toBeLessThanOrEqual(16);
    expect(given).toEqual(expect.arrayContaining(kept));
    expect(kept).toEqual(kept.toSorted(([a], [b]) => a - b));
  });
  fc.assert(property, RUNS);
});

test("a 64-bit integer is reported exactly if its double differs from it", () => {
  const integers = fc.oneof(
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.bigInt(2n ** 53n, 2n ** 53n + 9n),
  );
  const property = fc.property(integers, fc.boolean(), (given, isSigned) => {
    const data = isSigned
      ? makeData({ type: new Int64(), data: BigInt64Array.of(given) })
      : makeData({ type: new Uint64(), data: BigUint64Array.of(given) });
    const [value] = data.values;
    const reported: string[] = [];
    expect([...doublesOf(data, (text) => reported.push(text))]).toEqual([Number(value)]);
    expect(reported).toEqual(BigInt(Number(value)) === value ? [] : [String(value)]);
  });
  fc.assert(property, RUNS);
});

test("a decimal is reported only if digits are lost", () => {
  const words = new Uint32Array(BigInt64Array.of(-125n, -1n, 123456789012345678n, 0n).buffer);
  const data = makeData({ type: new Decimal(2, 20, 128), length: 2, data: words });
  const reported: string[] = [];
  expect(doublesOf(data, (text) => reported.push(text))[0]).toBe(-1.25);
  expect(reported).toEqual(["1234567890123456.78"]);
});
