// child.js JOB: runs a target's cases, and prints a line of JSON for each finding and for its tally.
import { openSync, writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { DataFault } from "../../packages/core/dist/base/errors.js";
import { Random } from "./random.js";
import { TARGETS } from "./targets.js";

/** @type {import("./campaign.js").Job} */
const { name, seed, from, to, folder, progressFile } = JSON.parse(process.argv[2]);
const target = await TARGETS[name](folder);
const progress = openSync(progressFile, "w");
const current = new Int32Array(new SharedArrayBuffer(4)).fill(from);
new Worker(new URL("watchdog.js", import.meta.url), { workerData: current }).unref();

let [read, refused] = [0, 0];
for (let index = from; index < to; index++) {
  Atomics.store(current, 0, index);
  const { about, run } = target.next(new Random(seed, index));
  // If this process dies, the file tells of what.
  const state = { index, read, refused, about: about.slice(0, 300) };
  writeSync(progress, `${JSON.stringify(state)}\n`, 0);
  try {
    await run();
    read++;
  } catch (error) {
    if (isOurs(error)) refused++;
    else print({ finding: { index, about: state.about, problem: describe(error) } });
  }
}
print({ tally: { read, refused } });

/** @param {unknown} error */
function isOurs(error) {
  if (error instanceof DataFault) return target.isBare === true;
  return error instanceof Error && ["TsFileError", "IoTDBError"].includes(error.name);
}

/** @param {unknown} error */
function describe(error) {
  const lines = String(error instanceof Error ? error.stack : error).split("\n");
  return lines
    .slice(0, 4)
    .map((line) => line.slice(0, 200))
    .join("\n");
}

/** @param {object} line */
function print(line) {
  process.stdout.write(`${JSON.stringify(line)}\n`);
}
