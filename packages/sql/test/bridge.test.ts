import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { TsFileError } from "@tsfile-js/core";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createSession } from "../dist/index.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const SMALL = pathOf("../../../test/fixtures/corpus/examples/f1.tsfile");
const LARGE = pathOf("../../../test/fixtures/corpus/examples/f4.tsfile");

const spark = createSession();
spark.read.tsfile(SMALL, true).createOrReplaceTempView("small");
spark.read.tsfile(LARGE, true).createOrReplaceTempView("large");
afterAll(() => spark.stop());

test("joins a table with itself", async () => {
  const sql = "select * from large a join large b using (time) where a.device_name < b.device_name";
  expect(await spark.sql(sql).count()).toBe(200_000);
});

test("runs more queries at once than Node has threads for files", async () => {
  const slice = async (start, end) => (await readFile(SMALL)).subarray(start, end);
  const slow = spark.read.tsfile({ byteLength: readFileSync(SMALL).length, slice });
  expect(await Promise.all(Array.from({ length: 12 }, () => slow.count()))).toEqual(
    Array(12).fill(7),
  );
});

test("runs a query while another is being read, and leaves that one early", async () => {
  for await (const batch of spark.sql("select time + 1 from large").batches()) {
    expect(batch.getChildAt(0).get(0)).toBe(1n);
    expect(await spark.sql("select * from large").count()).toBe(800_000);
    break;
  }
});

test("gives the source's own error", async () => {
  const failure = new TsFileError("IO_ERROR", "The disk is gone.");
  const onProgress = () => {
    throw failure;
  };
  await expect(spark.read.tsfile(LARGE, { onProgress }).count()).rejects.toBe(failure);
});

test("a failure after the first rows is an error, not a short result", async () => {
  await expect(spark.sql("select 1 / (time - 799998) from large").toArrow()).rejects.toMatchObject({
    code: "QUERY_FAILED",
    message: expect.stringContaining("DIVIDE_BY_ZERO"),
  });
});

test("a signal and stop() end running queries", async () => {
  const own = createSession();
  own.read.tsfile(LARGE, true).createOrReplaceTempView("t");
  const endless = own.sql("select sum(a.time ^ b.time) from t a, t b");
  const aborted = { code: "ABORTED" };
  await expect(endless.count({ signal: AbortSignal.abort() })).rejects.toMatchObject(aborted);
  await expect(endless.collect({ signal: AbortSignal.timeout(200) })).rejects.toMatchObject(
    aborted,
  );
  await Promise.all([expect(endless.collect()).rejects.toMatchObject(aborted), own.stop()]);
});

test.each([
  ["an idle session", "spark.sql('select 1').count().then(() => (process.exitCode = 7))"],
  [
    "a running query",
    "spark.sql('select sum(a.time ^ b.time) from t a, t b').collect(); setTimeout(() => process.exit(7), 700)",
  ],
])("Node can end with %s, loaded by require", async (_, ending) => {
  const script = `const spark = require(process.argv[1]).createSession();
    spark.read.tsfile(process.argv[2], true).createOrReplaceTempView("t"); ${ending}`;
  const args = ["-e", script, pathOf("../dist/index.js"), LARGE];
  const run = promisify(execFile)(process.execPath, args, {
    timeout: 20_000,
    killSignal: "SIGKILL",
  });
  await expect(run).rejects.toMatchObject({ code: 7 });
});

test("a pushed filter keeps the rows that DuckDB keeps", async () => {
  const comparison = fc
    .tuple(
      fc.constantFrom("time", "sensor_1", "sensor_2", "sensor_3"),
      fc.constantFrom("=", "!=", "<", "<=", ">", ">="),
      fc.constantFrom("2", "20", "1.2", "1.2d", "20.5", "21L", "3000000000", "null"),
    )
    .map((parts) => parts.join(" "));
  const leaf = fc.oneof(
    comparison,
    fc.constantFrom("sensor_1 is null", "device_name like '%\\_2'", "sensor_2 in (20, 11)"),
  );
  const filter = fc.tuple(leaf, fc.constantFrom("and", "or", "and not", "or not"), leaf);
  const property = fc.asyncProperty(filter, async (parts) => {
    const where = `where ${parts.join(" ")}`;
    // No filter may pass a LIMIT, so the second query tests every row in DuckDB.
    const pushed = await spark.sql(`select * from small ${where}`).collect();
    expect(pushed).toEqual(
      await spark.sql(`select * from (select * from small limit 99) ${where}`).collect(),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});
