// run.js [JOB ...]: times the built project beside Apache's Java and C++ libraries, in one run.
import { availableParallelism, cpus } from "node:os";
import { JOBS } from "./jobs.js";

const known = Object.keys(JOBS);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.filter((job) => !known.includes(job));
if (unknown.length > 0) {
  console.error(`Unknown job: ${unknown.join(", ")}. The jobs are: ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
try {
  const results = [];
  for (const job of chosen) results.push(`${job.padEnd(8)} ${await JOBS[job](job)}`);
  console.log(`\n${results.join("\n")}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
