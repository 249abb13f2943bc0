import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readTsFile, writeTsFile } from "@tsfile-js/core";
import {
  openDestination,
  resolveWriteOptions,
  writeToDestination,
} from "@tsfile-js/core/internal/write";
import { createSession } from "@tsfile-js/sql";
import { tableFromArrays } from "apache-arrow";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { dumpWithJava } from "../oracle/oracle.js";
import { hdfsFiles } from "../services/hdfs/files.js";
import { COMMAND, EXAMPLE } from "../support/paths.js";
import { run } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";
import { hdfsService } from "../support/services.js";

const hdfs = await hdfsService({ "dfs.blocksize": 2 ** 20 });
const files = hdfsFiles(hdfs);
const local = scratchFolder();
const WEB = `webhdfs://127.0.0.1:${hdfs.webPort}`;
const plant = await readTsFile(EXAMPLE);
const spark = createSession();

beforeEach(() => void vi.stubEnv("HADOOP_USER_NAME", hdfs.superuser));
afterEach(() => void vi.unstubAllEnvs());
afterAll(() => spark.stop());

async function namesIn(path: string): Promise<string[]> {
  const { FileStatuses } = await files.call("GET", path, { op: "LISTSTATUS" });
  return FileStatuses.FileStatus.map(({ pathSuffix }: { pathSuffix: string }) => pathSuffix);
}

const rowsAt = async (path: string) => (await readTsFile(WEB + path)).numRows;

/** Batches that do not compress, about 0.7 MB each. */
function* noise(starts: Iterable<number>) {
  for (const start of starts) {
    const time = Float64Array.from({ length: 100_000 }, (_, row) => start * 100_000 + row);
    yield tableFromArrays({ time, v: time.map(Math.sin) }).batches[0];
  }
}

test("Java reads what was written through an hdfs: URL under an odd name", async () => {
  const path = "/odd/a b+c%41 温度.tsfile";
  const options = { table: "readings", webhdfsPort: hdfs.webPort };
  await writeTsFile(plant, `hdfs://127.0.0.1:${hdfs.rpcPort}${path}`, options);
  expect(await namesIn("/odd")).toEqual([path.slice(5)]);

  const { Location } = await files.call("GET", path, { op: "OPEN" });
  const copy = join(local, "copy.tsfile");
  writeFileSync(copy, new Uint8Array(await (await fetch(Location)).arrayBuffer()));
  expect(await dumpWithJava(copy, "readings")).toBe(await dumpWithJava(EXAMPLE, "readings"));
});

test("a stream of many blocks with late rows is merged there, and no draft stays", async () => {
  const settings = { ...resolveWriteOptions({ tags: [], onWarning: () => {} }), bufferBytes: 4e6 };
  const destination = await openDestination(`${WEB}/late/a.tsfile`);
  const summary = await writeToDestination(
    noise([5, 6, 7, 8, 0, 1, 2, 3, 4, 8]),
    destination,
    settings,
  );
  expect(summary).toMatchObject({ points: 900_000, replaced: 100_000 });
  expect(await namesIn("/late")).toEqual(["a.tsfile"]);
  const values = (await readTsFile(`${WEB}/late/a.tsfile`))
    .getChild("v")
    ?.toArray() as Float64Array;
  expect([values.length, values.every((value, row) => value === Math.sin(row))]).toEqual([
    900_000,
    true,
  ]);
});

test("only overwrite replaces a file, and neither a cancel nor a full quota harms it", async () => {
  const target = `${WEB}/keep/a.tsfile`;
  await writeTsFile(plant, target);
  await expect(writeTsFile(plant, target)).rejects.toMatchObject({ code: "ALREADY_EXISTS" });

  const controller = new AbortController();
  const cancelled = writeTsFile(noise(Array(100).keys()), target, {
    overwrite: true,
    signal: controller.signal,
    onProgress: ({ bytesWritten }) => void (bytesWritten > 8e6 && controller.abort()),
  });
  await expect(cancelled).rejects.toMatchObject({ code: "ABORTED" });

  await files.call("PUT", "/keep", { op: "SETQUOTA", storagespacequota: String(3 * 2 ** 20) });
  // The refusal races with our next write, and must be heard every time.
  const batches = [...noise(Array(30).keys())];
  for (let attempt = 0; attempt < 10; attempt++) {
    await expect(writeTsFile(batches, target, { overwrite: true })).rejects.toMatchObject({
      code: "IO_ERROR",
      message: expect.stringMatching(/quota/i),
    });
  }
  expect([await namesIn("/keep"), await rowsAt("/keep/a.tsfile")]).toEqual([
    ["a.tsfile"],
    plant.numRows,
  ]);

  await writeTsFile(plant.slice(0, 5), target, { overwrite: true });
  expect(await rowsAt("/keep/a.tsfile")).toBe(5);
});

test("a user without permission is told so", async () => {
  vi.stubEnv("HADOOP_USER_NAME", "stranger");
  await expect(writeTsFile(plant, `${WEB}/denied.tsfile`)).rejects.toThrow(
    /denied\.tsfile: permission is denied to stranger/,
  );
});

test("df.write has every mode and partitions, and may overwrite what it reads", async () => {
  const target = `${WEB}/df/out`;
  const df = spark.read.tsfile(EXAMPLE);
  await df.write.partitionBy("site").tsfile(target);
  expect(await namesIn("/df/out")).toEqual(["site=austin", "site=hamburg", "site=osaka"]);
  await expect(df.write.tsfile(target)).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  await df.write.mode("ignore").tsfile(target);
  await df.write.mode("append").partitionBy("site").tsfile(target);
  expect(await rowsAt("/df/out")).toBe(2 * plant.numRows);

  await spark.read.tsfile(target, { limit: 10 }).write.mode("overwrite").tsfile(target);
  expect([await namesIn("/df"), await rowsAt("/df/out")]).toEqual([["out"], 10]);
});

test("convert reads and writes there", async () => {
  const convert = (from: string, to: string) =>
    run(process.execPath, [COMMAND, "convert", from, to]);
  await convert(EXAMPLE, `${WEB}/convert/a.csv`);
  await convert(`${WEB}/convert/a.csv`, `${WEB}/convert/a.parquet`);
  await convert(`${WEB}/convert/a.parquet`, `${WEB}/convert/a.tsfile`);
  expect(await rowsAt("/convert/a.tsfile")).toBe(plant.numRows);
});

test("ten appends to a new directory all land", async () => {
  const rows = spark.sql("select 1L time, 1d v");
  const appends = Array.from({ length: 10 }, () => rows.write.mode("append").tsfile(`${WEB}/race`));
  await Promise.all(appends);
  expect(await rowsAt("/race")).toBe(10);
});

test.each([
  ["/private", "700"],
  ["/shared", "775"],
  ["/private.tsfile", "600"],
  ["/read-only.tsfile", "444"],
])("%s keeps the permission %s when it is overwritten", async (path, permission) => {
  const rows = spark.sql("select 1L time, 1d v");
  await rows.write.tsfile(WEB + path);
  await files.call("PUT", path, { op: "SETPERMISSION", permission });
  await rows.write.mode("overwrite").tsfile(WEB + path);
  const { FileStatus } = await files.call("GET", path, { op: "GETFILESTATUS" });
  expect(FileStatus.permission).toBe(permission);
});
