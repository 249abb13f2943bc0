import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { createSession } from "../dist/index.js";

const folder = mkdtempSync(join(tmpdir(), "tsfile-append-"));
const spark = createSession();
afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

const df = spark.createDataFrame([{ time: 1n, site: "a", line: "b", v: 1.5 }]);

describe.each(["tsfile", "parquet", "json"])("appending to %s", (format) => {
  const save = (rows, keys, target) =>
    rows.write.format(format).mode("append").partitionBy(keys).save(target);

  test.each([
    [["site"], []],
    [[], ["site"]],
    [["site"], ["line"]],
    [["site"], ["site", "line"]],
  ])("partitioned by %j is refused with %j", async (before, after) => {
    const target = join(folder, `${format}-${before}-${after}`);
    await save(df, before, target);
    await expect(save(df, after, target)).rejects.toThrow("both a folder's key and a column");
    expect(await spark.read.format(format).load(target).count()).toBe(1);
  });

  test("may add a key that the older files lack", async () => {
    const target = join(folder, format);
    await save(df.drop("line"), ["site"], target);
    await save(df, ["site", "line"], target);
    const lines = spark.read.format(format).load(target).select("line").orderBy("line");
    expect(await lines.collect()).toEqual([{ line: null }, { line: "b" }]);
  });
});
