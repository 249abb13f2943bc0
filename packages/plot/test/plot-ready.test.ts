import {
  Int64,
  Table,
  tableFromArrays,
  TimestampNanosecond,
  makeData,
  makeVector,
  vectorFromArray,
} from "apache-arrow";
import { expect, test } from "vitest";
import { plotReady, type PlotReadyOptions } from "../src/index.js";

function convert(table: Table, options?: PlotReadyOptions) {
  const warnings: string[] = [];
  const ready = plotReady(table, {
    ...options,
    onWarning: ({ message }) => warnings.push(message),
  });
  const types = ready.schema.fields.map(({ type }) => String(type));
  return { types, rows: ready.toArray().map((row) => row.toArray()), warnings };
}

test("time becomes a timestamp and long a double, also in a slice with nulls", () => {
  const time = vectorFromArray([1n, 2n, 3n], new Int64());
  const count = vectorFromArray([7n, null, -9n], new Int64());
  expect(convert(new Table({ time, count }).slice(1))).toEqual({
    types: ["Timestamp<MILLISECOND, UTC>", "Float64"],
    rows: [
      [2, null],
      [3, -9],
    ],
    warnings: [],
  });
});

test("each column that loses digits is reported once", () => {
  const data = BigInt64Array.of(-1n, 2_000_001n);
  const at = makeVector(makeData({ type: new TimestampNanosecond(), data }));
  const id = makeVector(BigInt64Array.of(2n ** 53n + 1n, 2n ** 53n + 3n));
  const { rows, warnings } = convert(new Table({ at, id }));
  expect(rows.map(([time]) => time)).toEqual([-1, 2]);
  expect(warnings).toEqual([
    expect.stringMatching(/"at" has times finer/),
    expect.stringMatching(/"id".*9007199254740993/),
  ]);
});

test("times too large for milliseconds need their unit", () => {
  const table = tableFromArrays({ time: BigInt64Array.of(1_700_000_000_000_000n) });
  expect(() => convert(table)).toThrow('timePrecision: "us"');
  expect(convert(table, { timePrecision: "us" }).rows).toEqual([[1_700_000_000_000]]);
});

test("times that look like seconds get a warning, unless their unit is given", () => {
  const table = tableFromArrays({ time: BigInt64Array.of(1_735_689_600n) });
  const codes: string[] = [];
  const onWarning = ({ code }: { code: string }) => codes.push(code);
  plotReady(table, { onWarning });
  plotReady(table, { onWarning, timePrecision: "ms" });
  expect(codes).toEqual(["TIME_UNIT_UNCLEAR"]);
});
