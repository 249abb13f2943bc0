import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { inferSchema, writeTsFile } from "../../src/index.js";
import { verifyTsFile } from "../../src/inspect/verify.js";
import { failureOf, readRows } from "../support.js";
import { DOUBLE, INT, LONG, tableOf, TEXT, times, write } from "./support.js";

const VALUES = [INT, [1, 2, 3]];
const TIMES = times(1, 2, 3);

async function valuesAfter(column, options?) {
  const { bytes } = await write(tableOf({ time: TIMES, v: column }).slice(1), options);
  const { fields } = await inferSchema(bytes);
  return [fields[1].metadata.get("tsfile.type"), ...(await readRows(bytes)).map(({ v }) => v)];
}

async function complaintOf(columns, options?) {
  const { code, message } = await failureOf(write(tableOf(columns), options));
  return `${code}: ${message}`;
}

describe("Arrow's types, in a slice", () => {
  const bytes = Uint8Array.of(1, 0);
  test.each([
    [new arrow.Int8(), [0, -128, null], ["INT32", -128, null]],
    [new arrow.Uint16(), [0, 65_535, 1], ["INT32", 65_535, 1]],
    [new arrow.Uint32(), [0, 2 ** 32 - 1, null], ["INT64", 2n ** 32n - 1n, null]],
    [new arrow.Uint64(), [0n, 2n ** 63n - 1n, 1n], ["INT64", 2n ** 63n - 1n, 1n]],
    [new arrow.Float16(), [0, 1.5, -2], ["FLOAT", 1.5, -2]],
    [new arrow.Bool(), [true, false, null], ["BOOLEAN", false, null]],
    [new arrow.LargeUtf8(), ["a", "ü", null], ["STRING", "ü", null]],
    [
      new arrow.Utf8View(),
      ["a", "longer than twelve bytes", null],
      ["STRING", "longer than twelve bytes", null],
    ],
    [new arrow.FixedSizeBinary(2), [null, bytes, null], ["BLOB", bytes, null]],
    [new arrow.DateMillisecond(), [0, -86_400_000, null], ["DATE", -86_400_000, null]],
    [new arrow.TimestampSecond(), [0, -2000, null], ["TIMESTAMP", -2000n, null]],
    [new arrow.Dictionary(TEXT, new arrow.Int8()), ["a", null, "b"], ["STRING", null, "b"]],
    [new arrow.Dictionary(DOUBLE, INT), [1.5, 2.5, 1.5], ["DOUBLE", 2.5, 1.5]],
  ])("%s", async (type, values, expected) => {
    expect(await valuesAfter([type, values], { tags: [] })).toEqual(expected);
  });

  test("each batch may have a dictionary of its own", async () => {
    const batchOf = (time, name) =>
      arrow.tableFromArrays({ time: [time], name: [name], note: [`${name}!`] }).batches[0];
    const { bytes } = await write([batchOf(1, "x"), batchOf(1, "y"), batchOf(2, "x")], {
      tags: ["name"],
    });
    const found = (await readRows(bytes)).map((row) => Object.values(row).join());
    expect(found).toEqual(["1,x,x!", "2,x,x!", "1,y,y!"]);
  });

  test("times may be numbers, dates, ISO text or timestamps, under any usual name", async () => {
    const noon = Date.UTC(2024, 0, 1, 12);
    for (const [name, time] of Object.entries({
      Time: [DOUBLE, [noon]],
      TIMESTAMP: [new arrow.TimestampMicrosecond(), [noon]],
      date: [TEXT, ["2024-01-01T14:00+02:00"]],
    })) {
      const { bytes } = await write(tableOf({ v: [INT, [7]], [name]: time }), {
        timePrecision: name === "Time" ? "ns" : "us",
      });
      expect(await readRows(bytes)).toEqual([
        { time: BigInt(noon) * (name === "Time" ? 1n : 1000n), v: 7 },
      ]);
    }
  });
});

describe("what cannot be written names its column and row", () => {
  const list = new arrow.List(new arrow.Field("item", INT));
  test.each([
    [{ time: [LONG, [1n, null, 3n]], v: VALUES }, /"time", row 2 \(index 1\): the time is null/],
    [{ time: [DOUBLE, [1, 2, 2.5]], v: VALUES }, /"time", row 3 .*2.5 is not an exact whole/],
    [{ time: [TEXT, ["2024-01-01", "soon", ""]], v: VALUES }, /row 2 .*"soon" is no ISO time/],
    [
      { time: [new arrow.TimestampMicrosecond(), [1, 1.5, 2]], v: VALUES },
      /row 2 .*`timePrecision` to us/,
    ],
    [{ time: TIMES, v: [list, [[1], [], []]] }, /"v" has the type List<Int32>, which TsFile lacks/],
    [{ time: TIMES, v: [new arrow.Uint64(), [0n, 0n, 2n ** 63n]] }, /"v", row 3 .*does not fit/],
    [{ time: TIMES, v: [new arrow.DateDay(), [0, -4e13, 0]] }, /"v", row 2 .*years 1000 to 9999/],
    [
      { time: TIMES, device_name: [TEXT, ["root.a", null, ""]], v: VALUES },
      /"device_name", row 2 .*null/,
    ],
    [
      { time: TIMES, device_name: [TEXT, ["root.a", "root.a", "root..b"]], v: VALUES },
      /row 3 .*empty/,
    ],
    [{ time: TIMES, "root.time.v": VALUES }, /"root.time.v": Apache's reader rejects/],
    [{ time: TIMES, v: VALUES, V: VALUES }, /SCHEMA_CONFLICT: Both column "v" and column "V"/],
    [{ time: TIMES }, /times but no values/],
    [{ when: TIMES, v: VALUES }, /UNKNOWN_COLUMN: .*`time`/],
  ])("case %#", async (columns, message) => {
    expect(await complaintOf(columns)).toMatch(message);
  });

  test("rows are counted across batches, which must agree in their columns", async () => {
    const [good] = tableOf({ time: TIMES, v: VALUES }).batches;
    const [bad] = tableOf({ time: [LONG, [null]], v: [INT, [1]] }).batches;
    const [other] = tableOf({ time: TIMES, v: [DOUBLE, [1, 2, 3]] }).batches;
    expect((await failureOf(write([good, good, bad]))).message).toMatch("row 7 (index 6)");
    expect((await failureOf(write([good, other]))).message).toMatch(/row 4 .*Float64.*Int32/);
    expect((await failureOf(writeTsFile([{ time: 1 }], null))).message).toMatch("Arrow Table");
    expect((await failureOf(writeTsFile([], null))).message).toMatch("no batch");
  });

  test.each([
    [{ version: 3 }, /Version 3 has no tables/],
    [{ table: "root" }, /tree data/],
    [{ table: "t", device: "root.a" }, /exclude each other/],
    [{ form: "narrow" }, /no column "device_name"/],
    [{ tags: ["w"] }, /no column "w" for `tags`. Did you mean "v"/],
    [{ encodings: { TEXT: "GORILLA" } }, /`encodings.TEXT` must be one of "PLAIN", "DICTIONARY"/],
    [{ compresion: "LZ4" }, /Did you mean "compression"/],
  ])("the options %j are refused", async (options, message) => {
    expect(await complaintOf({ time: TIMES, v: VALUES }, options)).toMatch(message);
  });
});

describe("tags", () => {
  function readings(
    count: number,
    deviceOf: (row: number) => string,
    timeOf: (row: number) => number,
  ) {
    const each = (cell) => Array.from({ length: count }, (_, row) => cell(row));
    return tableOf({
      time: times(...each(timeOf)),
      note: [TEXT, each((row) => `note ${row % 40}`)],
      Device: [TEXT, each(deviceOf)],
      status: [TEXT, each((row) => (row % 7 === 0 ? "off" : "on"))],
      v: [INT, each((row) => row)],
    });
  }

  test("only the text columns that are needed are taken", async () => {
    const table = readings(
      300,
      (row) => `d${row % 3}`,
      (row) => Math.floor(row / 3),
    );
    expect(await write(table)).toMatchObject({
      tags: ["Device"],
      devices: 3,
      replaced: 0,
      table: "data",
    });
    expect(
      await write(
        readings(
          9,
          (row) => `d${row}`,
          (row) => row,
        ),
      ),
    ).toMatchObject({ tags: [] });
  });

  test("a stream that starts with one long device still finds them", async () => {
    const table = readings(
      3000,
      (row) => `d${Math.floor(row / 1000)}`,
      (row) => row % 1000,
    );
    expect(await write(table, {}, 8000)).toMatchObject({
      tags: ["Device"],
      devices: 3,
      replaced: 0,
    });
  });

  test("field metadata names them, and numbers become text", async () => {
    const table = tableOf({
      time: times(1, 1, 1),
      id: [INT, [7, 8, null], { category: "TAG" }],
      v: VALUES,
    });
    expect((await readRows((await write(table)).bytes)).map(({ id }) => id)).toEqual([
      null,
      "7",
      "8",
    ]);
  });

  test("a guess that would merge over 1% of the rows is refused", async () => {
    const repeating = (repeats: number) =>
      tableOf({
        time: times(...Array.from({ length: 200 }, (_, row) => Math.max(row, repeats))),
        v: [INT, Array(200).fill(1)],
      });
    expect((await write(repeating(2))).warnings).toEqual([
      expect.stringMatching(/REPLACED: 2 values/),
    ]);
    expect((await failureOf(write(repeating(3)))).message).toMatch(/3 rows of 200 .*`tags`/);
    expect(await write(repeating(3), { tags: [] })).toMatchObject({ replaced: 3, points: 197 });
  });
});

test("the columns choose the form", async () => {
  const formOf = async (name, options?) =>
    (await write(tableOf({ time: TIMES, [name]: VALUES }), options)).form;
  expect([
    await formOf("root.a.b"),
    await formOf("max. load"),
    await formOf("v", { device: "root.a" }),
  ]).toEqual(["wide", "table", "wide"]);
});

test("whatever changes on the way is said", async () => {
  const table = tableOf({ time: TIMES, "a-b": [DOUBLE, [1.234, null, 5]] });
  const { bytes, warnings } = await write(table, {
    device: "root.x",
    encodings: { DOUBLE: "RLE" },
  });
  expect(warnings.map((line) => line.split(":")[0])).toEqual([
    "NAMES_RESPELLED",
    "LOSSY_ENCODING",
    "EMPTY_ROWS_DROPPED",
  ]);
  expect(await readRows(bytes)).toEqual([
    { time: 1n, "root.x.`a-b`": 1.23 },
    { time: 3n, "root.x.`a-b`": 5 },
  ]);
});

test("an aligned device gets no series for the measurements of others", async () => {
  const table = tableOf({
    time: times(1, 1),
    device_name: [TEXT, ["root.a", "root.b"]],
    x: [INT, [1, null]],
    y: [INT, [null, 2]],
  });
  const { bytes } = await write(table, { aligned: true });
  const { fields } = await inferSchema(bytes, { emptyColumns: false });
  expect(fields.map(({ name }) => name)).toEqual(["time", "root.a.x", "root.b.y"]);
  expect(await verifyTsFile(bytes)).toMatchObject({ series: 2 });
});
