// Each job has a process to itself while it runs, so that any query can be capped and stopped.
import { availableParallelism } from "node:os";
import { failed, type Job, type Outcome } from "../job.js";
import { settingsOf } from "../settings.js";
import { RunnerProcess } from "./runner-process.js";

/** More runners than cores only help when some wait for a server, or are slow. */
const USUAL_RUNNERS = Math.min(availableParallelism(), 4);
const MOST_RUNNERS = 8;
const STUCK_MS = 1000;
const IDLE_MS = 120_000;

export class Pool {
  readonly #folder: string;
  readonly #all = new Set<RunnerProcess>();
  /** The runner that worked last is at the end. It is reused first, since its caches are warm. */
  readonly #idle: RunnerProcess[] = [];
  readonly #waiting = new Set<(runner: RunnerProcess) => void>();
  #lastMove = 0;

  constructor(folder: string) {
    this.#folder = folder;
    setInterval(() => {
      this.#dispatch();
      const [coldest, next] = [this.#idle.at(0), this.#idle.at(1)];
      if (coldest && next && Date.now() - coldest.lastUsed > IDLE_MS) coldest.kill();
    }, STUCK_MS / 4).unref();
  }

  /** Never rejects. */
  async run(job: Job, cancelled: AbortSignal): Promise<Outcome> {
    let limits;
    try {
      limits = settingsOf(job.instance);
    } catch (error) {
      return failed(400, (error as Error).message);
    }

    const { timeoutSeconds, memoryMB } = limits;
    const ending = new AbortController();
    const timer = setTimeout(() => {
      const advice = "Narrow the query, or raise the time-out in the data source's settings.";
      ending.abort(failed(504, `The query timed out after ${timeoutSeconds} s. ${advice}`));
    }, 1000 * timeoutSeconds);
    cancelled.addEventListener("abort", () => {
      ending.abort(failed(499, "The query was cancelled."));
    });

    const outcome = await new Promise<Outcome>((resolve) => {
      const start = (runner: RunnerProcess): void => {
        void runner.run(job, memoryMB, ending.signal).then((own) => {
          resolve(own);
          this.#giveBack(runner);
        });
      };
      ending.signal.addEventListener("abort", () => {
        this.#waiting.delete(start);
        resolve(ending.signal.reason as Outcome);
      });
      this.#waiting.add(start);
      this.#dispatch();
    });
    clearTimeout(timer);
    return outcome;
  }

  close(): void {
    for (const runner of this.#all) runner.kill();
  }

  #dispatch(): void {
    for (const start of this.#waiting) {
      const runner = this.#idle.pop() ?? this.#startIfNeeded();
      if (!runner) return;
      this.#waiting.delete(start);
      this.#lastMove = Date.now();
      start(runner);
    }
  }

  #startIfNeeded(): RunnerProcess | undefined {
    const isStuck = Date.now() - this.#lastMove > STUCK_MS;
    if (this.#all.size >= (isStuck ? MOST_RUNNERS : USUAL_RUNNERS)) return undefined;
    const runner: RunnerProcess = new RunnerProcess(this.#folder, () => {
      this.#all.delete(runner);
      if (this.#idle.includes(runner)) this.#idle.splice(this.#idle.indexOf(runner), 1);
    });
    this.#all.add(runner);
    return runner;
  }

  #giveBack(runner: RunnerProcess): void {
    if (this.#all.has(runner)) this.#idle.push(runner);
    this.#dispatch();
  }
}
