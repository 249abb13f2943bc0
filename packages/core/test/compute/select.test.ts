import fc from "fast-check";
import { expect, test } from "vitest";
import { Doubles, selectRank } from "../../src/columns/compute/select.js";

const ORDERS: Record<string, (index: number, length: number) => number> = {
  rising: (index) => index,
  falling: (index) => -index,
  constant: () => 7,
  "two values": (index) => index % 2,
  "a peak": (index, length) => Math.min(index, length - index),
  noise: (index) => Math.sin(index * index),
  "infinities and zeros": (index) => [Infinity, -0, 0, -Infinity, 1][(index * index) % 5],
};

test.each(Object.keys(ORDERS))("puts a rank in its place among %s", (order) => {
  const lengths = fc.oneof(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 500, max: 9000 }));
  const shares = fc.oneof(fc.constantFrom(0, 50, 100), fc.nat(100));
  const property = fc.property(lengths, shares, (length, share) => {
    const values = Float64Array.from({ length }, (_, index) => ORDERS[order](index, length));
    const sorted = values.toSorted();
    const rank = Math.round((share / 100) * (length - 1));
    selectRank(values, rank);
    const isInPlace = (value: number, index: number) =>
      (index > rank || value <= sorted[rank]) && (index < rank || value >= sorted[rank]);
    expect(values.every(isInPlace)).toBe(true);
    expect(values.sort().every((value, index) => Object.is(value, sorted[index]))).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a list of doubles keeps its values as it grows", () => {
  const list = new Doubles();
  for (let value = 0; value < 100; value++) list.reserve(1)[list.length++] = value;
  expect([...list.values]).toEqual([...Array(100).keys()]);
});
