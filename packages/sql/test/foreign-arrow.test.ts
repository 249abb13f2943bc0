import { createRequire } from "node:module";
import { readTsFile, writeTsFile } from "@tsfile-js/core";
import { DataType } from "apache-arrow";
import { afterAll, expect, test } from "vitest";
import { createSession } from "../dist/index.js";

const foreign = createRequire(import.meta.url)("apache-arrow");
const spark = createSession();
afterAll(() => spark.stop());

const vector = (values, type) => foreign.vectorFromArray(values, type);
const flat = new foreign.Table({
  time: vector([1n, 2n, 3n], new foreign.Int64()),
  line: vector([7, 8, 9], new foreign.Uint8()),
  site: vector(["a", "b", null]),
  ok: vector([true, null, false], new foreign.Bool()),
}).slice(1);

test("a table from the Arrow that `require` loads is queried", async () => {
  expect(flat.schema.fields[0].type).not.toBeInstanceOf(DataType);
  const list = new foreign.List(new foreign.Field("x", new foreign.Float64(), true));
  const nested = new foreign.Table({ v: vector([[1.5], null], list) });
  expect(await spark.createDataFrame(flat).where("line > 0").collect()).toEqual([
    { time: 2n, line: 8, site: "b", ok: null },
    { time: 3n, line: 9, site: null, ok: false },
  ]);
  expect(await spark.createDataFrame(nested.batches[0]).collect()).toEqual([
    { v: [1.5] },
    { v: null },
  ]);
});

test("and written", async () => {
  const { bytes } = await writeTsFile(flat, null, { tags: ["line", "site"] });
  expect([...(await readTsFile(bytes))].map((row) => row.toJSON())).toEqual([
    { time: 2n, line: "8", site: "b", ok: null },
    { time: 3n, line: "9", site: null, ok: false },
  ]);
});

test("null is neither rows nor options", () => {
  expect(() => spark.createDataFrame(null)).toThrow("takes an array of rows");
  expect(() => createSession(null)).toThrow("must be an object");
});
