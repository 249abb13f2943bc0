// Runs a job's tasks on the calling thread and the workers, and gives the results in order.

import { nextTurn } from "#platform";
import { throwIfAborted, TsFileError } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import type { OpenTable } from "../table/open-table.js";
import { Board } from "./board.js";
import type { TaskPlan } from "./plan-tasks.js";
import { type JobListener, offerJob, type TaskReport, whileWaiting } from "./pool.js";
import type { JobFiles } from "./reopen.js";
import type { Task, TaskBatch, TaskResults } from "./task.js";
import type { TaskRunner } from "./task-runner.js";

interface Slot {
  readonly batches: TaskBatch[];
  /** Held until the task's results are delivered, so that warnings come in the tasks' order. */
  readonly warnings: Warning[];
  isDone: boolean;
  failure?: unknown;
  /** Set while the calling thread runs the task. */
  running?: AsyncGenerator<TaskBatch> | undefined;
}

export class ParallelRun implements JobListener {
  private readonly table: OpenTable;
  private readonly runner: TaskRunner;
  private readonly tasks: readonly Task[];
  private readonly board: Board;
  private readonly slots: readonly Slot[];
  /** The task that this thread works on while the one in turn is another's. */
  private own: number | undefined;
  private wake = (): void => undefined;

  constructor(
    table: OpenTable,
    runner: TaskRunner,
    { tasks, threads, isSticky = false }: TaskPlan,
  ) {
    // Rows that wait for their turn take memory, and aggregates hardly any.
    const ahead = (runner.job.pipeline?.result.kind === "groups" ? 16 : 2) * threads;
    this.table = table;
    this.runner = runner;
    this.tasks = tasks;
    this.board = Board.create({ tasks: tasks.length, threads, ahead, isSticky });
    this.board.setPresent(0, true);
    this.slots = tasks.map(() => ({ batches: [], warnings: [], isDone: false }));
  }

  async *results(files: JobFiles): TaskResults {
    const { board, slots, tasks } = this;
    const { signal, warn } = this.table.settings;
    const onAbort = (): void => {
      this.wake();
    };
    const end = offerJob({ job: this.runner.job, files, tasks, board: board.data }, this);
    signal?.addEventListener("abort", onAbort);
    try {
      for (let task = 0; task < tasks.length; board.head = ++task) {
        const slot = slots[task];
        while (!slot.isDone || slot.batches.length > 0) {
          throwIfAborted(signal);
          const batch = slot.batches.shift();
          if (batch) board.addWaiting(task, batch, -1);
          if (batch) yield batch;
          else await this.advance(task);
        }
        for (const { code, message } of slot.warnings) warn(code, message);
        if ("failure" in slot) throw slot.failure;
        yield undefined;
      }
    } finally {
      signal?.removeEventListener("abort", onAbort);
      board.head = tasks.length;
      end();
      for (const { running } of slots) await running?.return(undefined).catch(() => undefined);
    }
  }

  onReport({ task, batch, isDone, failure, warnings, bytesRead }: TaskReport): void {
    const slot = this.slots[task];
    this.table.openFiles.bytesRead += bytesRead;
    slot.warnings.push(...warnings);
    if (batch) slot.batches.push(batch);
    if (failure) slot.failure = new TsFileError(failure.code, failure.message);
    slot.isDone = isDone;
    this.wake();
  }

  onWorkerEnd(thread: number, cause: Error | undefined): void {
    const message =
      `A worker thread stopped while it read ${this.table.name}: ` +
      `${cause?.message ?? "it was ended"}. Run the query again, or with fewer \`threads\`.`;
    if (thread < this.board.data.threads) this.board.setPresent(thread, false);
    for (const [task, slot] of this.slots.entries()) {
      if (slot.isDone || this.board.threadOf(task) !== thread) continue;
      slot.failure = new TsFileError("QUERY_FAILED", message, { cause });
      slot.isDone = true;
    }
    this.wake();
  }

  /** Works on the task in turn, or else on a later one. With nothing to do, it waits for news. */
  private async advance(head: number): Promise<void> {
    const { board } = this;
    if (this.own !== undefined && this.slots[this.own].isDone) this.own = undefined;
    let task: number | undefined = head;
    if (board.threadOf(head) !== 0) {
      // The task in turn comes before one that has had to pause.
      const isPaused = this.own !== undefined && !board.hasRoom(this.own);
      if (!isPaused) task = this.own ??= board.claimNext(0);
      else if (!board.claim(head, 0)) task = undefined;
    }
    if (task === undefined) {
      await whileWaiting(new Promise((resolve) => (this.wake = resolve)));
      return;
    }

    const slot = this.slots[task];
    slot.running ??= this.runner.run(this.tasks[task]);
    try {
      const step = await slot.running.next();
      if (step.done) slot.isDone = true;
      else board.addWaiting(task, slot.batches[slot.batches.push(step.value) - 1], 1);
    } catch (error) {
      slot.failure = error;
      slot.isDone = true;
    }
    // The workers' reports arrive only between turns of the event loop.
    await nextTurn();
  }
}
