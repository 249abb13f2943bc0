// Jobs that have no peer. Each holds a read against another read of ours in the same run.
import { existsSync, readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { inferSchema, scanTsFile } from "@tsfile-js/core";
import { dataFile, manyFiles } from "./data.js";
import { bestSeconds } from "./timing.js";

const START = 1_700_000_000_000;

/**
 * @param {import("@tsfile-js/core").Source} source
 * @param {import("@tsfile-js/core").ReadOptions} [options]
 */
async function countRows(source, options) {
  let rows = 0;
  for await (const batch of scanTsFile(source, options)) rows += batch.numRows;
  return rows;
}

/**
 * @param {string} label
 * @param {(rows: number) => boolean} isRight
 * @param {() => Promise<number>} read
 */
async function timed(label, isRight, read) {
  const rows = await read();
  if (!isRight(rows)) throw new Error(`${label} gave ${rows} rows.`);
  const seconds = await bestSeconds(3, read);
  console.log(`${label.padEnd(34)} ${seconds.toFixed(3).padStart(7)} s`);
  return seconds;
}

/** Time should grow with the number of files, and open descriptors should not. */
export async function files() {
  const folder = await manyFiles();
  /** @param {number} expected */
  const exactly = (expected) => (/** @type {number} */ rows) => rows === expected;
  const few = await timed("files    1,000", exactly(100_000), () => countRows(join(folder, "0")));
  const all = await timed("files    10,000", exactly(1_000_000), () => countRows(folder));
  await timed("files    10,000, merged", exactly(1_000_000), () =>
    countRows(folder, { merge: true }),
  );
  const hour = { from: START + 360_000_000, to: START + 363_600_000 };
  await timed("files    10,000, one hour", exactly(7200), () => countRows(folder, hour));

  const ratio = `${(all / few).toFixed(1)}x the time for 10x the files`;
  if (!existsSync("/proc/self/fd")) return ratio;
  const descriptors = () => readdirSync("/proc/self/fd").length;
  const before = descriptors();
  let most = before;
  await countRows(folder, { onProgress: () => (most = Math.max(most, descriptors())) });
  return `${ratio}, ${most - before} descriptors open at most`;
}

/** The share of a file that small questions read, counted by the byte source. */
export async function sliver() {
  const bytes = await readFile(await dataFile("fleet"));
  /** @param {(source: import("@tsfile-js/core").ByteSource) => Promise<unknown>} read */
  const share = async (read) => {
    let count = 0;
    await read({
      byteLength: bytes.length,
      slice: (start, end) => ((count += end - start), bytes.subarray(start, end)),
    });
    return `${((100 * count) / bytes.length).toFixed(2)}%`;
  };
  const schema = await share((source) => inferSchema(source));
  const device = await share((source) => countRows(source, { filter: "device = 'd04321'" }));
  const limit = await share((source) => countRows(source, { limit: 10 }));
  return `of fleet: the schema ${schema}, one device ${device}, ten rows ${limit}`;
}

export async function downsample() {
  const file = await dataFile("plant");
  const full = await timed(
    "downsample off",
    (rows) => rows === 4_000_000,
    () => countRows(file),
  );
  const ratios = [];
  for (const buckets of [1, 1000]) {
    // Five series, with two to four points in a bucket.
    const isRight = (/** @type {number} */ rows) => rows >= 200 * buckets && rows <= 2000 * buckets;
    const seconds = await timed(`downsample ${buckets}`, isRight, () =>
      countRows(file, { downsample: buckets }),
    );
    ratios.push(`${(seconds / full).toFixed(2)} of a full scan's time for ${buckets}`);
  }
  return ratios.join(", ");
}
