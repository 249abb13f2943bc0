import { fileURLToPath } from "node:url";
import { tableFromIPC, tableToIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { inferSchema, readTsFile, scanTsFile, type Warning } from "../../src/index.js";
import { failureOf, fixture, readRows, rowsOf } from "../support.js";

const TABLE = fixture("v4-table/java-2.4.0-table");
const PLANT = fixture("v4-tree/java-2.4.0-plant");

test("types map to Arrow as documented", async () => {
  const { fields, metadata } = await inferSchema(TABLE);
  const types = fields.map(({ type, metadata }) => {
    return `${metadata.get("category")} ${metadata.get("tsfile.type")} ${type}`;
  });
  expect(new Set(types)).toEqual(
    new Set([
      "TIME TIMESTAMP Int64",
      "TAG STRING Dictionary<Int32, Utf8>",
      "FIELD BOOLEAN Bool",
      "FIELD INT32 Int32",
      "FIELD INT64 Int64",
      "FIELD FLOAT Float32",
      "FIELD DOUBLE Float64",
      "FIELD TEXT Utf8",
      "FIELD STRING Utf8",
      "FIELD BLOB Binary",
      "FIELD DATE Date32<DAY>",
      "FIELD TIMESTAMP Int64",
    ]),
  );
  expect(metadata.get("tsfile.form")).toBe("table");
});

test("times become timestamps of the given unit, and text bounds use it", async () => {
  const options = { timeAs: "timestamp", timePrecision: "us" } as const;
  const table = await readTsFile(fixture("examples/f1"), {
    ...options,
    from: "1970-01-01T00:00:00.000006Z",
  });
  expect(String(table.schema.fields[0].type)).toBe("Timestamp<MICROSECOND, UTC>");
  expect([...table.getChildAt(0).data[0].values]).toEqual([6n, 7n, 8n]);
});

test.each(["stream", "file"] as const)("a table survives Arrow's %s format", async (format) => {
  for (const [path, options] of [
    [TABLE, {}],
    [TABLE, { limit: 0 }],
    [PLANT, {}],
    [fixture("v4-table/java-2.4.0-table-null-tags"), {}],
    [fixture("examples/f4"), { form: "narrow", filter: "time < 3 or time > 799990" }],
  ] as const) {
    const table = await readTsFile(path, options);
    expect(rowsOf(tableFromIPC(tableToIPC(table, format)))).toEqual(rowsOf(table));
  }
});

test("a large table comes in bounded batches with one dictionary", async () => {
  const batches = [];
  for await (const batch of scanTsFile(fixture("examples/f4"), { form: "narrow" }))
    batches.push(batch);
  expect(batches.reduce((sum, { numRows }) => sum + numRows, 0)).toBe(800_000);
  expect(Math.max(...batches.map(({ numRows }) => numRows))).toBeLessThan(150_000);
  expect(new Set(batches.map(({ data }) => data.children[1].dictionary)).size).toBe(1);
});

test("the wide form joins series of different times across batches", async () => {
  const table = await readTsFile(fixture("examples/f4"));
  const [time, first, second] = ["time", "device_1.sensor_1", "device_2.sensor_1"].map((name) => [
    ...table.getChild(name),
  ]);
  const times = Array.from({ length: 600_000 }, (_, i) => (i < 400_000 ? i : 2 * i - 400_000));
  const wrong = times.findIndex(
    (t, i) =>
      time[i] !== BigInt(t) ||
      first[i] !== (t < 400_000 ? t : null) ||
      second[i] !== (t % 2 === 0 ? t : null),
  );
  expect([table.numRows, wrong]).toEqual([600_000, -1]);
});

test("columns that were never written can be left out", async () => {
  const kept = await readTsFile(PLANT);
  const written = kept.schema.names.filter((name) => kept.getChild(name).nullCount < kept.numRows);
  expect(written.length).toBeLessThan(kept.numCols);
  expect((await inferSchema(PLANT, { emptyColumns: false })).names).toEqual(written);
});

test("columns may be patterns", async () => {
  const namesOf = async (options) => (await readTsFile(PLANT, options)).schema.names;
  const all = await namesOf({});
  const series = all.filter((name) => name.endsWith(".luvugu"));
  expect(series.length).toBeGreaterThan(1);
  expect(await readRows(PLANT, { columns: ["time", "root.**.luvugu"] })).toEqual(
    await readRows(PLANT, { columns: ["time", ...series] }),
  );
  expect(await namesOf({ columns: ["root.*.*.*.luvugu", "root.**", series[0]] })).toEqual([
    ...series.slice(1),
    ...all.slice(1).filter((name) => !series.includes(name)),
    series[0],
  ]);
  expect(await namesOf({ form: "narrow", columns: ["luv*", "time"] })).toEqual(["luvugu", "time"]);
});

test("a name that selects nothing is reported", async () => {
  const warnings: Warning[] = [];
  const table = await readTsFile(PLANT, {
    devices: "root.nowhere.*",
    onWarning: (w) => warnings.push(w),
  });
  expect(table.numRows).toBe(0);
  expect(warnings).toEqual([
    { code: "NO_MATCH", message: expect.stringContaining("root.nowhere.*") },
  ]);
});

test("a table's devices are selected by their tags", async () => {
  const example = new URL("../../../../examples/plant.tsfile", import.meta.url);
  const expected = await readRows(example, { filter: "site = 'osaka'" });
  expect(expected.length).toBeGreaterThan(0);
  expect(await readRows(example, { devices: "osaka.*" })).toEqual(expected);
  expect(await readRows(example, { devices: "readings.osaka.**" })).toEqual(expected);
});

test("times that were written out of order are sorted, and the last write wins", async () => {
  const path = fileURLToPath(new URL("../fixtures/unsorted/unsorted.tsfile", import.meta.url));
  const expected = Array.from({ length: 101 }, (_, t) => ({ time: BigInt(t), a: null, b: null }));
  for (let i = 0; i < 300; i++) {
    Object.assign(expected[(i * 37) % 101], { a: i }, i % 3 === 0 ? { b: 0 - i } : {});
  }
  const warnings: Warning[] = [];
  const options = { form: "narrow", columns: ["time", "a", "b"] } as const;
  expect(await readRows(path, { ...options, onWarning: (w) => warnings.push(w) })).toEqual(
    expected,
  );
  expect(warnings.map(({ code }) => code)).toContain("REPEATED_TIMES");
  const named = await readRows(path, { form: "narrow", columns: ["device_name"] });
  expect(named).toEqual(expected.map(() => ({ device_name: "root.site.d" })));
  // A value that was overwritten must not come back because its successor fails the filter.
  expect(await readRows(path, { ...options, filter: "a < 220" })).toEqual(
    expected.filter(({ a }) => a < 220),
  );
  expect(await readRows(path, { ...options, from: 40, to: 45 })).toEqual(expected.slice(40, 45));
});

test.each([
  [PLANT, { columns: ["luvugu"] }, "UNKNOWN_COLUMN", /narrow/],
  [PLANT, { form: "narrow", columns: ["luvugo"] }, "UNKNOWN_COLUMN", /luvugu/],
  [PLANT, { columns: ["root.*.luvugu"] }, "UNKNOWN_COLUMN", /no column that matches/],
  [PLANT, { form: "narrow", columns: ["root.**.luvugu"] }, "UNKNOWN_COLUMN", /wide/],
  [PLANT, { table: "t" }, "UNKNOWN_TABLE", /tree model/],
  [TABLE, { form: "narrow" }, "INVALID_OPTION", /only tables/],
  [PLANT, { deltaObjectName: "root.a.b.luvugu" }, "SCHEMA_CONFLICT", /two columns.*luvugu/],
] as const)(
  "a request that does not fit the file is explained: %#",
  async (path, options, code, message) => {
    const failure = await failureOf(readTsFile(path, options));
    expect([failure.code, failure.message]).toEqual([code, expect.stringMatching(message)]);
  },
);
