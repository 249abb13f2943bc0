import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { inferSchema, type Progress, readTsFile, scanTsFile } from "../../src/index.js";
import { bytesOf, counting, failureOf, fixture, readRows } from "../support.js";

const TABLE = "v4-table/java-2.4.0-table";

test("every kind of source gives the same rows", async () => {
  const bytes = bytesOf(TABLE);
  const padded = new Uint8Array(bytes.length + 3);
  padded.set(bytes, 3);
  const expected = await readRows(fixture(TABLE));
  expect(expected.length).toBeGreaterThan(100);
  for (const source of [
    pathToFileURL(fixture(TABLE)),
    pathToFileURL(fixture(TABLE)).href,
    padded.subarray(3),
    Buffer.from(bytes),
    bytes.buffer,
    new Blob([bytes]),
    counting(bytes),
    { byteLength: bytes.length, slice: (start, end) => bytes.buffer.slice(start, end) },
  ]) {
    expect(await readRows(source)).toEqual(expected);
  }
});

test("scans that take turns do not disturb each other", async () => {
  const names = ["v4-tree/java-2.4.0-compressors", TABLE, "v4-tree/java-2.4.0-codecs-aligned"];
  const together = await Promise.all(names.map((name) => readRows(counting(bytesOf(name)))));
  for (const [i, name] of names.entries())
    expect(together[i]).toEqual(await readRows(fixture(name)));
});

describe("only a sliver is read", () => {
  const example = new URL("../../../../examples/plant.tsfile", import.meta.url);

  async function shareRead(bytes, read) {
    const source = counting(bytes);
    await read(source);
    return source.read / bytes.length;
  }

  test("for a schema", async () => {
    expect(await shareRead(bytesOf("examples/f4"), inferSchema)).toBeLessThan(0.05);
    expect(await shareRead(bytesOf(`${TABLE}-many-devices`), inferSchema)).toBeLessThan(0.05);
  });

  test("for one device", async () => {
    const share = await shareRead(readFileSync(example), async (source) => {
      expect(await readRows(source, { filter: "device = 'pump-2'" })).toHaveLength(720);
    });
    // The file has six devices.
    expect(share).toBeLessThan(0.25);
  });

  test.each([
    [{ limit: 5 }, 5],
    [{ from: 500_000, to: 500_010 }, 10],
    [{ filter: "`device_1.sensor_1` > 1048570" }, 5],
  ])("for %o", async (options, rows) => {
    const share = await shareRead(bytesOf("examples/f2"), async (source) => {
      expect(await readRows(source, options)).toHaveLength(rows);
    });
    // The file has four pages, and a page is the least that can be read.
    expect(share).toBeLessThan(0.3);
  });
});

test("a source that fails or gives too little is an error that names it", async () => {
  const bytes = bytesOf(TABLE);
  const source = (slice) => ({ name: "store", byteLength: bytes.length, slice });
  const short = source((start, end) => bytes.slice(start, end - 1));
  const broken = source(() => Promise.reject(new Error("link down")));
  expect((await failureOf(readTsFile(short))).message).toMatch(/^store gave \d+ bytes/);
  const failure = await failureOf(readTsFile(broken));
  expect([failure.code, failure.message]).toEqual([
    "IO_ERROR",
    expect.stringMatching(/store.*link down/),
  ]);
});

test("progress rises to the whole", async () => {
  const reports: Progress[] = [];
  const table = await readTsFile(fixture("examples/f2"), { onProgress: (p) => reports.push(p) });
  const fractions = reports.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.some((fraction) => fraction > 0 && fraction < 1)).toBe(true);
  expect(reports.at(-1)).toMatchObject({ rows: table.numRows, fraction: 1 });
});

test("a signal stops a scan between batches, and while a source hangs", async () => {
  const between = new AbortController();
  const batches = scanTsFile(fixture("examples/f4"), { signal: between.signal });
  await batches.next();
  between.abort();
  expect((await failureOf(batches.next())).code).toBe("ABORTED");

  const hanging = { byteLength: 100, slice: () => new Promise<Uint8Array>(() => {}) };
  const read = readTsFile(hanging, { signal: AbortSignal.timeout(5) });
  expect((await failureOf(read)).code).toBe("ABORTED");
});

test.runIf(process.platform === "linux")("no descriptor stays open", async () => {
  const before = readdirSync("/proc/self/fd").length;
  for await (const batch of scanTsFile(fixture("examples/f4"))) if (batch.numRows > 0) break;
  await failureOf(readTsFile(fixture(TABLE), { columns: ["absent"] }));
  await inferSchema(fixture(TABLE));
  expect(readdirSync("/proc/self/fd")).toHaveLength(before);
});
