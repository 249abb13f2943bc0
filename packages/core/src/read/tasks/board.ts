/// <reference lib="es2024.sharedmemory" />
// The state of a job that all its threads see, in shared memory. A thread takes its next task from
// here, so none waits for another to hand it one, and a worker that is still starting misses nothing.

import { sum } from "../../base/lists.js";
import type { TaskBatch } from "./task.js";

/** A task pauses while this much of its result has not been taken. */
const MOST_WAITING_KIB = 16 * 1024;

const HEAD = 0;
/** Counts the changes that may let a waiting thread go on. */
const CHANGES = 1;
const FIRST_TASK = 2;

export interface BoardData {
  readonly memory: SharedArrayBuffer;
  readonly tasks: number;
  readonly threads: number;
  /** How many tasks may have started, counting from the one whose result is being taken. */
  readonly ahead: number;
  /** If set, a task is kept for the same thread in every run, which has its metadata cached. */
  readonly isSticky: boolean;
}

export class Board {
  readonly data: BoardData;
  /**
   * After the first two, each task has the number of its thread plus one, and its waiting KiB.
   * Then each thread has a 1 while it takes part.
   */
  private readonly cells: Int32Array;

  constructor(data: BoardData) {
    this.data = data;
    this.cells = new Int32Array(data.memory);
  }

  static create(data: Omit<BoardData, "memory">): Board {
    const memory = new SharedArrayBuffer(4 * (FIRST_TASK + 2 * data.tasks + data.threads));
    return new Board({ ...data, memory });
  }

  /** The task whose result is being taken. Past the last one, the job is over. */
  get head(): number {
    return Atomics.load(this.cells, HEAD);
  }

  set head(task: number) {
    Atomics.store(this.cells, HEAD, task);
    this.announce();
  }

  get isOver(): boolean {
    return this.head >= this.data.tasks;
  }

  /** The thread that runs a task, or -1. The calling thread is 0. */
  threadOf(task: number): number {
    return Atomics.load(this.cells, FIRST_TASK + 2 * task) - 1;
  }

  claim(task: number, thread: number): boolean {
    return Atomics.compareExchange(this.cells, FIRST_TASK + 2 * task, 0, thread + 1) === 0;
  }

  /** A thread prefers the same tasks in every query, since it has their metadata in its cache. */
  claimNext(thread: number): number | undefined {
    const { head } = this;
    const { tasks, threads, ahead } = this.data;
    const end = Math.min(head + ahead, tasks);
    for (let task = head; task < end; task++) {
      if (task % threads === thread && this.claim(task, thread)) return task;
    }
    for (let task = head; task < end; task++) {
      if (!this.isReserved(task) && this.claim(task, thread)) return task;
    }
    return undefined;
  }

  setPresent(thread: number, isPresent: boolean): void {
    Atomics.store(this.cells, FIRST_TASK + 2 * this.data.tasks + thread, Number(isPresent));
    this.announce();
  }

  isReserved(task: number): boolean {
    const { tasks, threads, isSticky } = this.data;
    return isSticky && Atomics.load(this.cells, FIRST_TASK + 2 * tasks + (task % threads)) === 1;
  }

  get areAllClaimed(): boolean {
    for (let task = this.data.tasks - 1; task >= this.head; task--) {
      if (this.threadOf(task) < 0) return false;
    }
    return true;
  }

  addWaiting(task: number, { rows }: TaskBatch, sign: 1 | -1): void {
    const bytes = sum(rows.columns.map(([, column]) => column.bytes.length));
    Atomics.add(this.cells, FIRST_TASK + 2 * task + 1, sign * Math.ceil(bytes / 1024));
    if (sign < 0) this.announce();
  }

  hasRoom(task: number): boolean {
    return Atomics.load(this.cells, FIRST_TASK + 2 * task + 1) < MOST_WAITING_KIB;
  }

  /** The first result of `attempt` that is not undefined, or undefined once the job is over. */
  async waitFor<Result>(attempt: () => Result | undefined): Promise<Result | undefined> {
    while (true) {
      const changes = Atomics.load(this.cells, CHANGES);
      if (this.isOver) return undefined;
      const result = attempt();
      if (result !== undefined) return result;
      await Atomics.waitAsync(this.cells, CHANGES, changes).value;
    }
  }

  private announce(): void {
    Atomics.add(this.cells, CHANGES, 1);
    Atomics.notify(this.cells, CHANGES);
  }
}
