import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { inferSchema, readTsFile, writeTsFile } from "@tsfile-js/core";
import { tableFromArrays } from "apache-arrow";
import { afterEach, expect, test, vi } from "vitest";
import { grid, scratchFolder, session } from "./support.js";

const spark = session();
const folder = scratchFolder();
const NOON = Date.UTC(2025, 5, 2, 12);
const MICROS = BigInt(NOON) * 1000n;

afterEach(() => vi.restoreAllMocks());

async function written(name, times, options = {}) {
  const path = join(folder, name);
  mkdirSync(join(path, ".."), { recursive: true });
  const time = typeof times[0] === "bigint" ? BigInt64Array.from(times) : times;
  const rows = tableFromArrays({ time, v: Float64Array.from(times.keys()) });
  await writeTsFile(rows, path, { device: "root.a.b", ...options });
  return path;
}

const unitOf = async (source, options?) =>
  (await inferSchema(source, options)).fields[0].metadata.get("tsfile.precision");

test("a file records its unit only if that is known", async () => {
  expect(await unitOf(await written("bare.tsfile", [MICROS]))).toBeUndefined();
  expect(await unitOf(await written("text.tsfile", ["2025-06-02T12:00:00Z"]))).toBe("ms");
  const old = await written("old.tsfile", [MICROS], { timePrecision: "us", version: 3 });
  expect(await unitOf(old)).toBeUndefined();

  const told = await written("told.tsfile", [MICROS], { timePrecision: "us" });
  expect([await unitOf(told), await unitOf(told, { timePrecision: "ns" })]).toEqual(["us", "ns"]);
  const copy = join(folder, "copy.tsfile");
  await writeTsFile(await readTsFile(told), copy);
  expect(await unitOf(copy)).toBe("us");
});

test("bounds, filters and SQL use the recorded unit", async () => {
  const path = await written("us.tsfile", [MICROS - 1n, MICROS, MICROS + 1000n], {
    timePrecision: "us",
  });
  const count = async (options) => (await readTsFile(path, options)).numRows;
  expect(await count({ from: new Date(NOON) })).toBe(2);
  expect(await count({ from: MICROS, to: "2025-06-02T12:00:00.001Z" })).toBe(1);
  expect(await count({ filter: "time < '2025-06-02 12:00'" })).toBe(1);
  await expect(count({ from: MICROS, to: "2025-01-01" })).rejects.toThrow("numbers count as us");
  const hours = await grid(spark.sql(`select hour(time) h from tsfile.\`${path}\` order by time`));
  expect(hours).toEqual([["h"], [11], [12], [12]]);
});

test("added parts take the unit of the directory", async () => {
  const path = join(folder, "parts");
  const row = (hour) => spark.sql(`select timestamp '2025-06-02 ${hour}:00:00' as time, 1 v`);
  await row(12).write.format("tsfile").option("timePrecision", "us").save(path);
  await row(13).write.format("tsfile").mode("append").save(path);
  await spark.execute(`insert into tsfile.\`${path}\` values ('2025-06-02 14:00:00', 1)`);
  const times = await grid(spark.sql(`select time from tsfile.\`${path}\` order by 1`));
  expect(times.slice(1).flat()).toEqual(
    [0n, 1n, 2n].map((hours) => MICROS + hours * 3_600_000_000n),
  );

  const other = row(15).write.format("tsfile").mode("append").option("timePrecision", "ms");
  await expect(other.save(path)).rejects.toThrow("cannot be one table");
  expect((await readTsFile(path)).numRows).toBe(3);
});

test("files of different units are refused, and one without a unit is warned of", async () => {
  const micros = await written("mixed/k=1/a.tsfile", [MICROS], { timePrecision: "us" });
  await written("mixed/k=2/a.tsfile", [BigInt(NOON)], { timePrecision: "ms" });
  await expect(readTsFile(join(folder, "mixed"))).rejects.toThrow(
    /counts microseconds, but .* counts milliseconds/,
  );

  const onWarning = vi.fn();
  await readTsFile([micros, await written("unknown.tsfile", [MICROS])], { onWarning });
  expect(onWarning.mock.calls).toMatchObject([[{ code: "TIME_UNIT_UNCLEAR" }]]);
});

test.each([
  ["seconds", MICROS / 1_000_000n],
  ["microseconds", MICROS],
  ["nanoseconds", MICROS * 1000n],
])("%s that are taken for milliseconds get a warning where they are dates", async (name, time) => {
  const path = await written(`${name}.tsfile`, [time]);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  await readTsFile(path, { from: 0, filter: "time > 5" });
  await readTsFile(path, { timeAs: "timestamp", timePrecision: "ms" });
  await spark.sql(`select max(time) from tsfile.\`${path}\``).collect();
  expect(warn).not.toHaveBeenCalled();

  await readTsFile(path, { timeAs: "timestamp" });
  await readTsFile(path, { from: "2025-01-01" });
  await readTsFile(path, { filter: "time > timestamp '2025-01-01'" });
  await spark
    .sql(`select * from (select max(time) t from tsfile.\`${path}\`) where t > '2025-01-01'`)
    .collect();
  expect(warn.mock.calls).toEqual(Array(4).fill([expect.stringContaining(`looks like ${name}`)]));
});
