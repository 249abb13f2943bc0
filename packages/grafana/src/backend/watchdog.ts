// Enforces a runner's memory cap from a second thread, which runs even while a query blocks the
// first.
import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { OUT_OF_MEMORY } from "./job.js";

const EVERY_MS = 20;

/** The cap in KiB, or 0 between jobs. */
const cap = workerData as Int32Array;
const parent = process.ppid;

while (process.ppid === parent) {
  const current = Atomics.load(cap, 0);
  if (current > 0 && process.memoryUsage.rss() > 1024 * current) {
    writeSync(2, `A query ran ${OUT_OF_MEMORY}.\n`);
    break;
  }
  Atomics.wait(cap, 0, current, current > 0 ? EVERY_MS : 1000);
}
process.kill(process.pid, "SIGKILL");
