import { type ChildProcess, fork } from "node:child_process";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import {
  failed,
  type FromRunner,
  type Job,
  OUT_OF_MEMORY,
  type Outcome,
  type ToRunner,
} from "../job.js";
import { log } from "../log.js";

/** How long a cancelled job may take to wind down. */
const GRACE_MS = 500;

let started = 0;

/** The plugin's handle on a process that runs one job at a time. */
export class RunnerProcess {
  lastUsed = Date.now();
  readonly #child: ChildProcess;
  readonly #onGone: () => void;
  #finish: ((outcome: Outcome | undefined) => void) | undefined;
  #isOutOfMemory = false;

  constructor(folder: string, onGone: () => void) {
    // What DuckDB spills is removed here, since a runner that is killed cannot.
    const scratch = join(folder, `runner-${started++}`);
    this.#onGone = onGone;
    this.#child = fork(new URL("runner.js", import.meta.url), {
      env: { ...process.env, TMPDIR: scratch },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    if (this.#child.stderr) {
      createInterface(this.#child.stderr).on("line", (line) => {
        this.#isOutOfMemory ||= line.includes(OUT_OF_MEMORY);
        log("warn", line);
      });
    }
    this.#child.on("message", ({ outcome, isBloated }: FromRunner) => {
      if (isBloated) this.kill();
      this.#finish?.(outcome);
    });
    this.#child.on("error", (error) => {
      log("error", `A runner failed: ${error.message}`);
      this.kill();
    });
    this.#child.on("close", () => {
      onGone();
      this.#finish?.(undefined);
      rm(scratch, { recursive: true, force: true }).catch(() => undefined);
    });
  }

  /** Resolves when the process is free again, or gone. */
  async run(job: Job, memoryMB: number, signal: AbortSignal): Promise<Outcome> {
    let timer: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      this.#send("cancel");
      timer = setTimeout(this.kill, GRACE_MS);
    };
    signal.addEventListener("abort", cancel);
    const outcome = await new Promise<Outcome | undefined>((resolve) => {
      this.#finish = resolve;
      this.#send({ job, memoryBytes: memoryMB * 2 ** 20 });
    });
    signal.removeEventListener("abort", cancel);
    clearTimeout(timer);
    this.#finish = undefined;
    this.lastUsed = Date.now();

    if (outcome) return outcome;
    if (!this.#isOutOfMemory) return failed(500, "The query's process ended. See Grafana's log.");
    const advice = "Narrow the query, or raise the cap in the data source's settings.";
    return failed(400, `The query needed more memory than its cap of ${memoryMB} MB. ${advice}`);
  }

  readonly kill = (): void => {
    this.#onGone();
    this.#child.kill("SIGKILL");
  };

  #send(message: ToRunner): void {
    this.#child.send(message);
  }
}
