import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrowChunks } from "../src/arrow/write-arrow.js";
import { csvChunks } from "../src/csv/write-csv.js";
import { ndjsonChunks } from "../src/ndjson/write-ndjson.js";
import { batchOf, collect, dataOf, rawData, textOf } from "./batches.js";

const { Field, Utf8, Int32, Float64 } = arrow;
const field = (name, type) => new Field(name, type, true);
const texts = (...values) => dataOf(values, new Utf8());
const longs = (...values) => BigInt64Array.from(values);
const list = new arrow.List(field("item", new Float64()));
const entries = new arrow.Struct([field("key", new Int32()), field("value", new Utf8())]);

/** Two batches whose dictionary grows by a chunk. */
function growingDictionary() {
  const type = new arrow.Dictionary(new Utf8(), new Int32());
  const chunks = [texts("a", "b"), texts("c")];
  const batch = (keys, count) => {
    const dictionary = new arrow.Vector(chunks.slice(0, count));
    return batchOf(["d", arrow.makeData({ type, data: Int32Array.from(keys), dictionary })]);
  };
  return [batch([1, 0], 1), batch([2, 0], 2)];
}

describe("ndjson", () => {
  const cases = {
    null: [dataOf([null, null], new arrow.Null()), "null", "null"],
    bool: [dataOf([true, null, false], new arrow.Bool()), "true", "null", "false"],
    int8: [dataOf([-128, null, 127], new arrow.Int8()), "-128", "null", "127"],
    int64: [
      dataOf([-(2n ** 63n), 2n ** 53n + 1n], new arrow.Int64()),
      "-9223372036854775808",
      "9007199254740993",
    ],
    uint64: [dataOf([0n, 2n ** 64n - 1n], new arrow.Uint64()), "0", "18446744073709551615"],
    float16: [dataOf([1.5, -2], new arrow.Float16()), "1.5", "-2"],
    float32: [dataOf([2.2, -0, NaN], new arrow.Float32()), "2.2", "-0.0", '"NaN"'],
    float64: [
      dataOf([-0, Infinity, -Infinity], new Float64()),
      "-0.0",
      '"Infinity"',
      '"-Infinity"',
    ],
    decimal: [
      rawData(new arrow.Decimal(2, 38), new Uint32Array(longs(-5n, -1n, 0n, 1n).buffer), 2),
      "-0.05",
      "184467440737095516.16",
    ],
    text: [texts('"\n', "", "\ufeff温", null), '"\\"\\n"', '""', '"\ufeff温"', "null"],
    largeText: [dataOf(["a", "b"], new arrow.LargeUtf8()), '"a"', '"b"'],
    blob: [dataOf([Uint8Array.of(171), Uint8Array.of()], new arrow.Binary()), '"0xab"', '"0x"'],
    fixedBlob: [
      rawData(new arrow.FixedSizeBinary(2), Uint8Array.of(1, 2, 3, 4), 2),
      '"0x0102"',
      '"0x0304"',
    ],
    date: [rawData(new arrow.DateDay(), Int32Array.of(-1, 0)), '"1969-12-31"', '"1970-01-01"'],
    seconds: [
      rawData(new arrow.TimestampSecond(), longs(0n, -1n)),
      '"1970-01-01T00:00:00Z"',
      '"1969-12-31T23:59:59Z"',
    ],
    nanoseconds: [
      rawData(new arrow.TimestampNanosecond(), longs(1n, 1709164800123456789n)),
      '"1970-01-01T00:00:00.000000001Z"',
      '"2024-02-29T00:00:00.123456789Z"',
    ],
    timeOfDay: [
      rawData(new arrow.TimeMicrosecond(), longs(0n, 3_661_000_001n)),
      '"00:00:00.000000"',
      '"01:01:01.000001"',
    ],
    duration: [
      rawData(new arrow.DurationMillisecond(), longs(0n, 3_610_000n, -1500n)),
      '"PT0S"',
      '"PT1H10S"',
      '"PT-1.5S"',
    ],
    interval: [
      rawData(new arrow.IntervalMonthDayNano(), Int32Array.of(14, 3, 0, 0, 0, 1, -1, -1), 2),
      '"P1Y2M3D"',
      '"P1DT-0.000000001S"',
    ],
    list: [dataOf([[1], [NaN, null], [], null], list), "[1]", '["NaN",null]', "[]", "null"],
    fixedList: [
      dataOf([[1], [2]], new arrow.FixedSizeList(1, field("item", new Int32()))),
      "[1]",
      "[2]",
    ],
    struct: [
      dataOf([{ a: [1] }, { a: [2] }, null], new arrow.Struct([field("a", list)])),
      '{"a":[1]}',
      '{"a":[2]}',
      "null",
    ],
    map: [
      dataOf([new Map([[1, "a"]]), new Map([[2, null]])], new arrow.Map_(field("e", entries))),
      '{"1":"a"}',
      '{"2":null}',
    ],
  };

  test.each(Object.keys(cases))("%s, whole and sliced", async (name) => {
    const [data, ...cells] = cases[name];
    const lines = cells.map((cell) => `{"v":${cell}}\n`);
    const batch = batchOf(["v", data]);
    expect(await textOf(ndjsonChunks([batch]))).toBe(lines.join(""));
    expect(await textOf(ndjsonChunks([batch.slice(1)]))).toBe(lines.slice(1).join(""));
  });

  test("keeps odd and repeated names in order", async () => {
    const batch = batchOf(...["b", "10", "__proto__", "b"].map((n, i) => [n, texts(`${i}`)]));
    expect(await textOf(ndjsonChunks([batch]))).toBe(
      '{"b":"0","10":"1","__proto__":"2","b":"3"}\n',
    );
  });

  test("follows a dictionary that grows", async () => {
    const expected = [..."baca"].map((value) => `{"d":"${value}"}\n`).join("");
    expect(await textOf(ndjsonChunks(growingDictionary()))).toBe(expected);
  });

  test("gives a large batch in several chunks, with every row", async () => {
    const values = Int32Array.from({ length: 20_000 }, (_, row) => row);
    const chunks = await collect(ndjsonChunks([batchOf(["v", rawData(new Int32(), values)])]));
    expect(chunks.length).toBeGreaterThan(1);
    expect(chunks.join("")).toBe(Array.from(values, (value) => `{"v":${value}}\n`).join(""));
  });
});

describe("csv", () => {
  const csv = (batches, escapeFormulas = true) => textOf(csvChunks(batches, { escapeFormulas }));

  test("tells null from empty text, and quotes what needs it", async () => {
    const batch = batchOf(
      ["a,b", texts(null, "", 'say "hi"\n')],
      ["list", dataOf([[1, 2], null, []], list)],
    );
    expect(await csv([batch])).toBe('"a,b",list\n,"[1,2]"\n"",\n"say ""hi""\n",[]\n');
  });

  test("has one header, also without rows", async () => {
    expect(await csv(growingDictionary())).toBe("d\nb\na\nc\na\n");
    expect(await csv([batchOf(["a", texts()])])).toBe("a\n");
  });

  test("escapes formulas in text and headers, but not numbers", async () => {
    const batch = batchOf(
      ["=h", texts("-1", "'@a", "'b")],
      ["n", dataOf([-1, -Infinity, 1], new Float64())],
    );
    expect(await csv([batch])).toBe("'=h,n\n'-1,-1\n''@a,-Infinity\n'b,1\n");
    expect(await csv([batch], false)).toBe("=h,n\n\"-1\",-1\n'@a,-Infinity\n'b,1\n");
  });

  test("any text is safe and comes back by the documented rule", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."'=+-@＝\t\r\n\", a"), maxLength: 5 });
    const property = fc.asyncProperty(text, async (value) => {
      const cell = (await csv([batchOf(["v", texts(value)])])).slice(2, -1);
      const read = cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell;
      expect(read).not.toMatch(/^[=+\-@\t\r]/);
      expect(read.replace(/^'(?='*([\t\r\n]|\s*[=+\-@＝＋－＠]))/, "")).toBe(value);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe.each(["stream", "file"])("arrow %s", (layout) => {
  const read = async (batches) =>
    arrow.tableFromIPC(Buffer.concat(await collect(arrowChunks(batches, { layout }))));

  test("holds a dictionary that grows", async () => {
    expect([...(await read(growingDictionary())).getChild("d")]).toEqual([..."baca"]);
  });

  test("keeps the schema without rows", async () => {
    const table = await read([batchOf(["a", texts()])]);
    expect([table.numRows, table.schema.names]).toEqual([0, ["a"]]);
  });

  test("refuses columns that change rather than dropping rows", async () => {
    const batches = [batchOf(["a", texts("x")]), batchOf(["b", texts("y")])];
    await expect(read(batches)).rejects.toThrow("columns changed");
  });
});
