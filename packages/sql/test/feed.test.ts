import { setTimeout } from "node:timers/promises";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rangeSource } from "../dist/connectors/memory.js";
import { LocalEngine } from "../dist/engine/local-engine.js";
import { openSession } from "../dist/session/create-session.js";
import { grid, session } from "./support.js";

const spark = session();
const DICTIONARY = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());

/** A filter that cannot be pushed down sends every row through DuckDB and back. */
const throughDuckDB = (table) => spark.createDataFrame(table).filter("rand() < 2");

test("values and nulls keep their rows, whatever the sizes of the batches", async () => {
  const text = fc.string({ unit: "grapheme", maxLength: 30, size: "max" });
  const row = fc.tuple(...[text, text, fc.double(), fc.boolean()].map((one) => fc.option(one)));
  const batch = fc.tuple(
    fc.array(row, { minLength: 1, maxLength: 20 }),
    fc.constantFrom(1, 3, 8, 700, 2048, 2049, 5000),
  );
  const types = [DICTIONARY, new arrow.Utf8(), new arrow.Float64(), new arrow.Bool()];
  const property = fc.asyncProperty(fc.array(batch, { minLength: 1 }), async (drawn) => {
    const parts = drawn.map(([rows, length]) =>
      Array.from({ length }, (_, index) => rows[index % rows.length]),
    );
    const tables = parts.map((rows) => {
      const vectors = types.map((type, column) => {
        const values = rows.map((one) => one[column]);
        return [`c${column}`, arrow.vectorFromArray(values, type)];
      });
      return new arrow.Table(Object.fromEntries(vectors));
    });
    const table = tables[0].concat(...tables.slice(1));
    expect((await grid(throughDuckDB(table))).slice(1)).toEqual(parts.flat());
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test("a null in a dictionary is a null, and bytes that are not UTF-8 are replaced", async () => {
  const keys = Int32Array.of(1, 0, 1);
  const dictionary = arrow.vectorFromArray(["a", null], new arrow.Utf8());
  const tag = arrow.makeData({ type: DICTIONARY, data: keys, dictionary });
  const text = arrow.makeData({
    type: new arrow.Utf8(),
    data: Buffer.from("more than twelve \xff bytesok", "latin1"),
    valueOffsets: Int32Array.of(0, 24, 26, 26),
  });
  const table = new arrow.Table({ tag: arrow.makeVector(tag), text: arrow.makeVector(text) });
  expect((await grid(throughDuckDB(table))).slice(1)).toEqual([
    [null, "more than twelve \ufffd bytes"],
    ["a", "ok"],
    [null, ""],
  ]);
});

test("a long scan keeps its order", async () => {
  const table = await spark.sql("select id + 1 from range(1500000)").toArrow();
  const values = table.getChildAt(0).toArray();
  expect(values.length).toBe(1_500_000);
  expect(values.every((value, index) => value === BigInt(index + 1))).toBe(true);
});

test("a failure late in a long scan is found by reading the scan again", async () => {
  await expect(
    spark.sql("select 1 / (id - 1400000) from range(1500000)").toArrow(),
  ).rejects.toThrow("DIVIDE_BY_ZERO");
});

test("a floating sum over groups is the same in every run", async () => {
  const groups = "select id % 150000 k, sum(sin(id) * id) s from range(300000) group by k";
  const sums = new Set();
  for (let run = 0; run < 5; run++) {
    sums.add((await spark.sql(`select sum(s) total from (${groups})`).first()).total);
  }
  expect(sums.size).toBe(1);
});

test("a query whose source stalls halfway lets others run, and then goes on", async () => {
  let hasStalled, resume;
  const stalled = new Promise((resolve) => (hasStalled = resolve));
  const resumed = new Promise((resolve) => (resume = resolve));
  const range = rangeSource([0n, 1_500_000n]);
  async function* scan(request, signal) {
    yield* range.scan(request, signal);
    hasStalled();
    await resumed;
    yield* range.scan(request, signal);
  }
  const engine = new LocalEngine({ openSource: () => Promise.resolve({ ...range, scan }) });
  const slow = openSession({ engine }).session;

  const answer = grid(slow.read.tsfile("slow").selectExpr("count(*) n", "sum(id) total"));
  await stalled;
  await setTimeout(100);
  expect(await grid(spark.sql("select sum(id) s from range(2000000)"))).toEqual([
    ["s"],
    [1_999_999_000_000n],
  ]);
  resume();
  expect((await answer)[1]).toEqual([3_000_000n, 1_499_999n * 1_500_000n]);
  await slow.stop();
});
