// The worker threads that all reads of a process share. They start with the first large read.

import { startThread } from "#platform";
import type { TsFileErrorCode } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import type { Thread } from "../../base/thread.js";
import type { BoardData } from "./board.js";
import type { JobFiles } from "./reopen.js";
import type { Job, Task, TaskBatch } from "./task.js";

/** An idle worker holds its cached metadata for this long, and then ends. */
const IDLE_MS = 60_000;

export type ToWorker =
  | {
      readonly kind: "start";
      readonly id: number;
      readonly thread: number;
      readonly job: Job;
      readonly files: JobFiles;
      readonly tasks: readonly Task[];
      readonly board: BoardData;
    }
  | { readonly kind: "cancel"; readonly id: number };

export interface TaskReport {
  readonly id: number;
  readonly task: number;
  readonly batch?: TaskBatch | undefined;
  readonly isDone: boolean;
  readonly failure?: { readonly code: TsFileErrorCode; readonly message: string } | undefined;
  /** These two count from the worker's last report. */
  readonly warnings: readonly Warning[];
  readonly bytesRead: number;
}

export type FromWorker = TaskReport | "ready";

export interface JobListener {
  onReport(report: TaskReport): void;
  onWorkerEnd(thread: number, failure: Error | undefined): void;
}

/** The first is thread 1. */
const workers: (Thread | undefined)[] = [];
const jobs = new Map<number, JobListener>();
let nextId = 0;
let waiting = 0;
let canStart = true;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function start(index: number): Thread | undefined {
  let isReady = false;
  const worker = startThread({
    onMessage(data) {
      const message = data as FromWorker;
      if (message === "ready") isReady = true;
      else jobs.get(message.id)?.onReport(message);
    },
    onExit(failure) {
      if (workers[index] !== worker) return;
      workers[index] = undefined;
      // One that could not even load would fail again. The calling thread does the work instead.
      if (!isReady) canStart = false;
      for (const job of jobs.values()) job.onWorkerEnd(index + 1, failure);
    },
  });
  if (!worker) canStart = false;
  if (waiting > 0) worker?.ref();
  return worker;
}

/** Offers a job to the workers. Returns the function that ends it. */
export function offerJob(
  message: Pick<Extract<ToWorker, { kind: "start" }>, "job" | "files" | "tasks" | "board">,
  listener: JobListener,
): () => void {
  const id = nextId++;
  jobs.set(id, listener);
  clearTimeout(idleTimer);
  for (let index = 0; index < message.board.threads - 1; index++) {
    if (canStart) workers[index] ??= start(index);
    workers[index]?.postMessage({
      ...message,
      kind: "start",
      id,
      thread: index + 1,
    } satisfies ToWorker);
  }
  return () => {
    if (!jobs.delete(id)) return;
    for (const worker of workers) worker?.postMessage({ kind: "cancel", id } satisfies ToWorker);
    if (jobs.size === 0) idleTimer = setTimeout(endWorkers, IDLE_MS).unref();
  };
}

function endWorkers(): void {
  for (const worker of workers.splice(0)) worker?.terminate();
}

/** The workers keep the process alive only while someone waits for them. */
export async function whileWaiting(change: Promise<void>): Promise<void> {
  if (waiting++ === 0) for (const worker of workers) worker?.ref();
  await change;
  if (--waiting === 0) for (const worker of workers) worker?.unref();
}
