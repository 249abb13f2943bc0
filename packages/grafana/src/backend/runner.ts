// A process that runs one job at a time, and keeps nothing of it.
import { setMaxListeners } from "node:events";
import { mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { Worker } from "node:worker_threads";
import { checkHealth } from "./health.js";
import type { FromRunner, Job, Outcome, ToRunner } from "./job.js";
import { failureOf } from "./failure.js";
import { runQuery } from "./query.js";
import { readResource } from "./resources.js";
import { Catalog } from "./sources/catalog.js";

mkdirSync(tmpdir(), { recursive: true });
const cap = new Int32Array(new SharedArrayBuffer(4));
new Worker(new URL("watchdog.js", import.meta.url), { workerData: cap }).unref();

let current = new AbortController();

async function perform(job: Job, signal: AbortSignal): Promise<Outcome> {
  const catalog = new Catalog(job.instance, signal);
  switch (job.kind) {
    case "query":
      return runQuery(job.query, job.consumer, catalog);
    case "resource":
      return readResource(job.path, job.url, catalog);
    case "health":
      return checkHealth(catalog);
  }
}

function setCap(bytes: number): void {
  Atomics.store(cap, 0, bytes / 1024);
  Atomics.notify(cap, 0);
}

async function answer(job: Job, memoryBytes: number): Promise<void> {
  const controller = (current = new AbortController());
  setMaxListeners(0, controller.signal);
  setCap(memoryBytes);
  const outcome = await perform(job, controller.signal).catch(failureOf);
  controller.abort();
  setCap(0);
  const isBloated = process.memoryUsage.rss() > memoryBytes / 2;
  process.send?.({ outcome, isBloated } satisfies FromRunner);
}

process.on("message", (message: ToRunner) => {
  if (message === "cancel") current.abort();
  else void answer(message.job, message.memoryBytes);
});
process.on("SIGINT", () => undefined);
