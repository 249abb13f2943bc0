// Everyday queries beside DuckDB on the same rows as Parquet, with all threads and with one.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { cachedFolder } from "../support/cache.js";
import { runPython } from "../support/python.js";
import { dataFile } from "./data.js";
import { measureQuery, REQUIREMENTS, requireSameAnswer } from "./queries.js";

const RUNS = 5;
const DATA_SCRIPT = join(import.meta.dirname, "everyday_data.py");

/** Without `threads`, both sides use every core. */
const MODES = [
  { label: "all threads", threads: undefined },
  { label: "one thread", threads: 1 },
];

/** Each data set's TsFiles, and the folder that has a subfolder of Parquet files for each. */
async function everydayData() {
  const plant = await dataFile("plant");
  const fleet = await dataFile("fleet");
  const inputs = [plant, fleet, await readFile(DATA_SCRIPT, "utf8"), ...REQUIREMENTS];
  const folder = await cachedFolder("workloads/everyday", inputs, (draft) => {
    console.error("Writing the Parquet files and days...");
    return runPython(DATA_SCRIPT, [plant, fleet, draft], { requirements: REQUIREMENTS });
  });
  return { folder, tsFiles: { plant, fleet, days: join(folder, "days-tsfile") } };
}

/**
 * @param {string} job
 * @param {Record<string, import("./everyday-queries.js").EverydayQuery>} queries
 */
export async function everyday(job, queries) {
  const { folder, tsFiles } = await everydayData();
  const summaries = [];
  for (const { label, threads } of MODES) {
    console.log(`${job}, ${label}`);
    const ratios = [];
    for (const [name, { data, sql, duckdb = sql }] of Object.entries(queries)) {
      const parquet = join(folder, data, "*.parquet");
      const peer = await measureQuery("parquet-files", parquet, { sql: duckdb, threads }, RUNS);
      const ours = await measureQuery("ours", tsFiles[data], { sql, threads }, RUNS);
      requireSameAnswer(`${job}: ${name}`, ours, peer);
      const ratio = peer.seconds / ours.seconds;
      ratios.push({ name, ratio });
      const times = `DuckDB ${timeOf(peer)}   ours ${timeOf(ours)}`;
      console.log(`  ${name.padEnd(14)} ${times} ${ratio.toFixed(2).padStart(7)}x`);
    }
    summaries.push(`${label}: ${summaryOf(ratios)}`);
  }
  return `geometric mean of DuckDB's time over ours, with ${summaries.join("; with ")}`;
}

/** @param {{ seconds: number }} figure */
function timeOf({ seconds }) {
  return `${(1000 * seconds).toFixed(1).padStart(7)} ms`;
}

/** @param {{ name: string, ratio: number }[]} ratios */
function summaryOf(ratios) {
  const product = ratios.reduce((total, { ratio }) => total * ratio, 1);
  const mean = product ** (1 / ratios.length);
  const [worst] = [...ratios].sort((a, b) => a.ratio - b.ratio);
  return `${mean.toFixed(2)}x, the worst ${worst.name} at ${worst.ratio.toFixed(2)}x`;
}
