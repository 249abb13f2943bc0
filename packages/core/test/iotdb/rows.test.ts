import fc from "fast-check";
import { expect, test } from "vitest";
import { Column } from "../../dist/columns/column.js";
import { DataFault } from "../../dist/base/errors.js";
import { readBlock } from "../../dist/iotdb/rows/read-block.js";
import { tabletRows } from "../../dist/iotdb/rows/tablet-rows.js";
import { FrameSplitter } from "../../dist/iotdb/wire/frames.js";
import { readReply, writeCall } from "../../dist/iotdb/wire/thrift.js";
import { blockOf, int32s, resultOf, textColumn } from "./fake-server.js";

const SEEDED = { seed: 1, numRuns: 200 };

function plainInts(values) {
  const nulls = Buffer.alloc(Math.ceil(values.length / 8));
  values.forEach((value, row) => (nulls[row >> 3] |= Number(value === null) << (7 - (row & 7))));
  return Buffer.concat([Buffer.of(1), nulls, int32s(...values.filter((value) => value !== null))]);
}

test("plain, repeated and dictionary columns give their values", () => {
  const entries = fc.array(fc.option(fc.integer()), { minLength: 1, maxLength: 20 });
  const property = fc.property(
    entries,
    fc.array(fc.nat(), { maxLength: 40 }),
    (values, numbers) => {
      const picks = numbers.map((number) => number % values.length);
      const picked = picks.map((pick) => values[pick]);
      const block = blockOf(
        picks.length,
        [1, plainInts(picked)],
        [4, Buffer.concat([Buffer.of(1), plainInts([values[0]])])],
        [
          5,
          Buffer.concat([
            Buffer.of(1),
            int32s(values.length),
            plainInts(values),
            int32s(picks.length, ...picks),
          ]),
        ],
      );
      const columns = [0, 1, 2].map(() => new Column("INT32"));
      readBlock(block, [undefined, ...columns]);
      const read = columns.map((column) =>
        Array.from(column.int32(), (value, row) => (column.valid?.[row] === 0 ? null : value)),
      );
      expect(read).toEqual([picked, picked.map(() => values[0]), picked]);
    },
  );
  fc.assert(property, SEEDED);
});

test("a damaged reply is read, or is a fault, and never a crash", () => {
  const block = blockOf(3, textColumn("a", "", "é"), [1, plainInts([1, null, 3])]);
  const whole = writeCall("m", 1, { 0: resultOf(["TEXT", "INT32"], [block]) }).subarray(4);
  whole[3] = 2;
  const read = (frame) => {
    const blocks = readReply(frame, "m", 1).struct(0).binaries(13);
    return blocks.map((bytes) =>
      readBlock(bytes, [undefined, new Column("TEXT"), new Column("INT32")]),
    );
  };
  expect(read(whole)).toEqual([3]);
  const property = fc.property(fc.nat(whole.length - 1), fc.nat(255), (place, byte) => {
    expect(() => read(whole.subarray(0, place))).toThrow(DataFault);
    try {
      read(whole.with(place, byte));
    } catch (error) {
      expect(error).toBeInstanceOf(DataFault);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

test("a few bytes cannot stand for millions of rows", () => {
  const repeated = [4, Buffer.concat([Buffer.of(1), plainInts([7])])];
  const read = (rows) => readBlock(blockOf(rows, repeated), [undefined, new Column("INT32")]);
  expect(read(1_000_000)).toBe(1_000_000);
  expect(() => read(60_000_000)).toThrow("declares 60000000 rows");
});

test("a frame is whole however its bytes arrive", () => {
  const property = fc.property(fc.uint8Array(), fc.integer({ min: 1, max: 9 }), (body, step) => {
    const bytes = Buffer.concat([int32s(body.length), body]);
    const splitter = new FrameSplitter("server", Infinity);
    const frames = [];
    for (let at = 0; at < bytes.length; at += step)
      frames.push(splitter.add(bytes.subarray(at, at + step)));
    expect(frames.filter(Boolean).map((frame) => [...frame])).toEqual([[...body]]);
  });
  fc.assert(property, SEEDED);
});

test("each tablet holds the next rows, sorted by time and then by place", () => {
  const runs = fc.array(
    fc.tuple(fc.bigInt(-(2n ** 33n), 2n ** 33n), fc.constantFrom(1, 5, 1500), fc.bigInt(0n, 1n)),
    { minLength: 1 },
  );
  const property = fc.property(runs, (parts) => {
    const times = parts.flatMap(([start, length, step]) =>
      Array.from({ length }, (_, i) => start + BigInt(i) * step),
    );
    const column = new Column("TIMESTAMP");
    column.appendValues(new Uint8Array(BigInt64Array.from(times).buffer), times.length);
    let next = 0;
    for (const rows of tabletRows([column], Infinity)) {
      const expected = Array.from(rows, () => next++).sort((a, b) => Number(times[a] - times[b]));
      expect(rows.join()).toBe(expected.join());
    }
    expect(next).toBe(times.length);
  });
  fc.assert(property, { ...SEEDED, numRuns: 50 });
});
