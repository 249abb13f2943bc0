import * as fs from "node:fs";
import { join } from "node:path";
import { readTsFile, scanTsFile } from "@tsfile-js/core";
import { describe, expect, onTestFinished, test } from "vitest";
import { sendFile, serve } from "../../../test/support/server.js";
import { PLANT, scratchFolder, session } from "./support.js";

const spark = session();
const folder = scratchFolder();
const CHANGED = /while it was being read/;

let count = 0;
async function bytesOf(query: string, format: string) {
  const path = join(folder, `${count++}.${format}`);
  await spark.sql(query).write.save(path);
  return fs.readFileSync(path);
}

describe.each(["parquet", "arrow", "csv", "json", "tsfile"])("a %s file at a URL", (format) => {
  test.each([true, false])("is not read in two versions (ETag: %s)", async (hasTag) => {
    // A small TsFile takes one request in all, and so cannot be caught between two versions.
    const rows = format === "tsfile" ? 100_000 : 1;
    const bytesWith = (columns: string) =>
      bytesOf(`select id time, 'a' dev, ${columns} from range(${rows})`, format);
    const versions = [
      await bytesWith("sin(id) temp, cos(id) power"),
      await bytesWith("cos(id) power, sin(id) temp"),
    ];
    let requests = 0;
    const { url, close } = await serve((request, response) => {
      if (request.url?.includes(".mods")) return void response.writeHead(404).end();
      const version = Math.min(requests++, 1);
      sendFile(request, response, versions[version], hasTag ? { etag: `"${version}"` } : {});
    });
    onTestFinished(close);
    const frame = spark.read.format(format).load(`${url}/a.${format}`);
    await expect(frame.collect()).rejects.toThrow(CHANGED);
    expect(await frame.count()).toBe(rows);
  });
});

test("URLs that differ only in their query are different files", async () => {
  const { url, close } = await serve((request, response) => response.end(`${request.url}\n`));
  onTestFinished(close);
  expect(await spark.read.csv([`${url}/a?1`, `${url}/a?22`]).count()).toBe(2);
});

test("a signed URL is read with assumeNoMods", async () => {
  const { url, close } = await serve((request, response) => {
    if (request.url?.includes(".mods")) response.writeHead(403).end();
    else sendFile(request, response, fs.readFileSync(PLANT));
  });
  onTestFinished(close);
  const path = `${url}/a.tsfile?signature=1`;
  await expect(spark.read.load(path).count()).rejects.toThrow("assumeNoMods");
  const rows = await spark.read.option("assumeNoMods", "true").load(path).count();
  expect(rows).toBe(await spark.read.load(PLANT).count());
});

test.each(["parquet", "tsfile"])(
  "a view shows a %s file as each query finds it",
  async (format) => {
    const path = join(folder, `view.${format}`);
    fs.writeFileSync(path, await bytesOf("select 1L time, 'a' dev, 1d v", format));
    await spark
      .sql(`create or replace temp view v using ${format} options (path '${path}')`)
      .collect();
    const frame = spark.sql("select v from v");
    expect(await frame.collect()).toEqual([{ v: 1 }]);
    fs.writeFileSync(path, await bytesOf("select 1L time, 'a' dev, 2d v", format));
    expect(await frame.collect()).toEqual([{ v: 2 }]);
    expect(await spark.sql("select v from v").collect()).toEqual([{ v: 2 }]);
  },
);

describe("a local TsFile in the middle of a scan", () => {
  let large: Promise<Buffer> | undefined;

  async function rowsAround(change: (path: string, bytes: Buffer) => void, options = {}) {
    const query = "select id time, concat('d', id % 8) dev, sin(id) v from range(2000000)";
    const bytes = await (large ??= bytesOf(query, "tsfile"));
    const path = join(folder, `${count++}.tsfile`);
    fs.writeFileSync(path, bytes);
    fs.utimesSync(path, 1000, 1000);
    let rows = 0;
    for await (const batch of scanTsFile(path, options)) {
      if (rows === 0) change(path, bytes);
      rows += batch.numRows;
    }
    return rows;
  }

  test.each([true, false])(
    "may not be overwritten (mtime put back: %s)",
    async (keepsTime) => {
      const reading = rowsAround((path, bytes) => {
        fs.writeFileSync(path, bytes, { flag: "r+" });
        if (keepsTime) fs.utimesSync(path, 1000, 1000);
      });
      await expect(reading).rejects.toThrow("was rewritten while it was being read");
    },
    60_000,
  );

  test.each<[string, (path: string) => void]>([
    ["linked", (path) => fs.linkSync(path, `${path}.link`)],
    ["appended to", (path) => fs.appendFileSync(path, "more")],
    [
      "replaced by a rename",
      (path) => {
        fs.copyFileSync(PLANT, `${path}.new`);
        fs.renameSync(`${path}.new`, path);
      },
    ],
  ])(
    "is read whole if it is %s",
    async (_, change) => {
      expect(await rowsAround(change)).toBe(2_000_000);
    },
    60_000,
  );
});

test("a query with recover reads a file that keeps growing", async () => {
  const path = join(folder, "growing.tsfile");
  fs.writeFileSync(path, fs.readFileSync(PLANT).subarray(0, -20));
  const onWarning = () => fs.appendFileSync(path, "\0");
  const frame = spark.read.tsfile(path, { recover: true, onWarning });
  const before = fs.statSync(path).size;
  expect(await frame.count()).toBe(await spark.read.load(PLANT).count());
  expect(fs.statSync(path).size).toBeGreaterThan(before);
});

test("a byte source whose stamp changes is an error", async () => {
  const bytes = fs.readFileSync(PLANT);
  const source = {
    byteLength: bytes.length,
    stamp: "old",
    slice(start: number, end: number) {
      source.stamp = "new";
      return bytes.subarray(start, end);
    },
  };
  await expect(readTsFile(source)).rejects.toThrow(CHANGED);
});
