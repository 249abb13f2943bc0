// ours.js WORKLOAD FILE RUNS: times this project through its public API.
import { scanTsFile } from "@tsfile-js/core";
import { bestSeconds } from "./timing.js";

const START = 1_700_000_000_000;
const FIELDS = ["counter", "power", "pressure", "state", "temperature"];

/** @param {string} file */
async function* lookups(file) {
  for (let device = 0; device < 10_000; device += 500) {
    const filter = `device = 'd${String(device).padStart(5, "0")}'`;
    yield* scanTsFile(file, { filter, from: START + 50_000, to: START + 150_000 });
  }
}

/** @type {Record<string, (file: string) => AsyncIterable<import("apache-arrow").RecordBatch>>} */
const WORKLOADS = {
  table: (file) => scanTsFile(file),
  tree: (file) => scanTsFile(file, { form: "narrow" }),
  lookup: lookups,
};

const [workload, file, runs] = process.argv.slice(2);
const batches = () => WORKLOADS[workload](file);

let rows = 0;
let sum = 0;
for await (const batch of batches()) {
  rows += batch.numRows;
  for (const name of FIELDS) {
    for (const value of batch.getChild(name)?.toArray() ?? []) sum += Number(value);
  }
}

const seconds = await bestSeconds(Number(runs), async () => {
  for await (const batch of batches()) void batch;
});
const peakMiB = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(JSON.stringify({ seconds, rows, sum, peakMiB }));
