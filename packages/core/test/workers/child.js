// What the tests of workers use in their own processes. Only the built package has a worker's script.
import { createHash } from "node:crypto";
import { readdirSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { scanTsFile } from "../../dist/index.js";

export * from "../../dist/index.js";
export { sleep };

/** The workers that have started, and how many rows and finished tasks they have reported. */
export const seen = { workers: [], rows: 0, tasks: 0, exits: 0 };

process.on("worker", (worker) => {
  seen.workers.push(worker);
  worker.on("exit", () => seen.exits++);
  worker.on("message", (report) => {
    seen.rows += report.batch?.rows.length ?? 0;
    if (report.isDone) seen.tasks++;
  });
});

export async function until(isMet) {
  while (!isMet()) await sleep(10);
}

/** A hash of each column's values and nulls, wherever the batches are cut. */
export async function digestOf(batches, afterFirst) {
  let hashes;
  let rows = 0;
  for await (const batch of batches) {
    if (!hashes) await afterFirst?.();
    hashes ??= batch.schema.fields.map((field) => createHash("sha1").update(`${field}`));
    rows += batch.numRows;
    hashes.forEach((hash, column) => hash.update(numbersOf(batch.getChildAt(column))));
  }
  return { rows, columns: hashes.map((hash) => hash.digest("hex")) };
}

/** A null becomes NaN, and a label the number that it ends with. */
function numbersOf(vector) {
  const [data] = vector.data;
  const labels = data.dictionary && [...data.dictionary].map((text) => /\d+$/.exec(text)[0]);
  const numbers = new Float64Array(data.length);
  for (let row = 0; row < data.length; row++) {
    numbers[row] = data.getValid(row)
      ? Number(labels?.[data.values[row]] ?? data.values[row])
      : NaN;
  }
  return numbers;
}

/** It pauses after the first batch until a worker has done a task, however slowly that starts. */
export function digestWithWorker(source, options) {
  const { tasks } = seen;
  const batches = scanTsFile(source, { ...options, threads: 2 });
  return digestOf(batches, () => until(() => seen.tasks > tasks));
}

export function openTsFiles() {
  return readdirSync("/proc/self/fd").filter((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).endsWith(".tsfile");
    } catch {
      return false;
    }
  }).length;
}
