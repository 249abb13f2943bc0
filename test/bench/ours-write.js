// ours-write.js write|write-stream FILE RUNS OUTPUT: times a copy from memory, or as a stream.
import { rm } from "node:fs/promises";
import { readTsFile, scanTsFile, writeTsFile } from "@tsfile-js/core";

const [workload, file, runs, output] = process.argv.slice(2);
const table = workload === "write" ? await readTsFile(file) : undefined;

let seconds = Infinity;
for (let run = 0; run <= Number(runs); run++) {
  await rm(output, { force: true });
  const start = performance.now();
  await writeTsFile(table ?? scanTsFile(file), output, { table: "readings" });
  seconds = Math.min(seconds, (performance.now() - start) / 1000);
}
const peakMiB = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(JSON.stringify({ seconds, peakMiB }));
