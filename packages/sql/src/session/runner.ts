import { setMaxListeners } from "node:events";
import { TsFileError } from "@tsfile-js/core";
import { onAbort, unlessAborted } from "@tsfile-js/core/internal/waiting";
import type { RecordBatch } from "apache-arrow";
import { withoutWarnings } from "../connectors/warnings.js";
import type { Engine } from "../engine/engine.js";
import type { Definition } from "../functions/definition.js";
import type { Plan, Statement } from "../plan/tree.js";
import { runCommand, type SessionState, withViews } from "./commands/run-command.js";
import type { Display, Watcher } from "./display.js";
import { Executor, type PlanSource } from "./executor.js";
import type { Settings } from "./settings.js";

/** While an iterator of batches is under way, this has the way to end its query. */
interface Started {
  release?: () => void;
}

/** An iterator that is dropped halfway never runs its `finally`, so its query is ended here. */
const dropped = new FinalizationRegistry<Started>(({ release }) => release?.());

/** A session's queue of commands, and its running actions. */
export class Runner {
  readonly display: Display;
  readonly maxDepth: number | undefined;
  readonly #engine: Engine;
  readonly #state: SessionState;
  readonly #running = new Set<AbortController>();
  /** Failures of commands that no caller has been told of yet. */
  readonly #unreported = new Set<unknown>();
  #functions: ReadonlyMap<string, Definition> = new Map();
  #queue: Promise<unknown> = Promise.resolve();
  #stopping: Promise<void> | undefined;

  constructor(engine: Engine, settings: Settings, display: Display, maxDepth?: number) {
    this.maxDepth = maxDepth;
    this.display = display;
    this.#engine = engine;
    this.#state = { views: new Map(), settings };
  }

  get isStopped(): boolean {
    return this.#stopping !== undefined;
  }

  /** Runs `work` after all earlier commands. If it fails, the next action throws its error. */
  enqueue<Result>(work: (state: SessionState) => Result | Promise<Result>): () => Promise<Result> {
    this.#checkOpen();
    const done = this.#queue.then(() => work(this.#state));
    this.#queue = done.catch((error: unknown) => {
      // A cancellation is not reported again, since the caller asked for it.
      if ((error as { code?: unknown } | undefined)?.code !== "ABORTED")
        this.#unreported.add(error);
    });
    const earlier = this.#queue;
    return async () => {
      await earlier;
      return done.catch((error: unknown) => {
        this.#unreported.delete(error);
        throw error;
      });
    };
  }

  /** Queues the commands, and gives the last statement's plan. A failure ends the script. */
  submit(statements: readonly Statement[], outer?: AbortSignal): PlanSource {
    return this.enqueue(async (state) => {
      let result: Plan | undefined;
      for (const [index, statement] of statements.entries()) {
        const isWriting =
          statement.kind === "insert" || (statement.kind === "create view" && statement.rows);
        await this.#asCommand(outer, !isWriting, async (executor) => {
          if (statement.kind !== "query") {
            result = await runCommand(statement, state, executor);
            return;
          }
          result = withViews(statement.query, state);
          // An earlier query's rows are not wanted, but a mistake in it should still be told.
          if (index < statements.length - 1) await executor.schema(result);
        });
      }
      return result ?? { kind: "values", rows: [] };
    });
  }

  /** Names a plan. It is checked when it is used, so this stays as lazy as its DataFrame. */
  defineView(name: string, source: PlanSource): void {
    this.enqueue(async (state) => {
      const plan = await this.#asCommand(undefined, true, source);
      state.views = new Map(state.views).set(name.toLowerCase(), plan);
    });
  }

  /** Later actions can call it by this lower-case name. */
  defineFunction(name: string, definition: Definition): void {
    if (this.#engine.isRemote) {
      const reason = "A function in JavaScript cannot run on a Spark cluster.";
      const advice = "Write it in SQL, or use a session without `remote`.";
      throw new TsFileError("UNSUPPORTED", `${reason} ${advice}`);
    }
    this.enqueue(() => {
      this.#functions = new Map(this.#functions).set(name, definition);
    });
  }

  /** Runs an action after the commands that are queued by now. */
  async act<Result>(
    source: PlanSource,
    outer: AbortSignal | undefined,
    work: (executor: Executor, plan: Plan) => Promise<Result>,
  ): Promise<Result> {
    const { signal, watcher, end } = this.#begin(outer);
    try {
      return await work(...(await this.#prepare(source, signal, watcher)));
    } finally {
      end();
    }
  }

  run(source: PlanSource, outer?: AbortSignal): AsyncGenerator<RecordBatch> {
    const started: Started = {};
    const batches = this.#batches(source, outer, started);
    dropped.register(batches, started);
    return batches;
  }

  async stop(): Promise<void> {
    this.#stopping ??= this.#shutDown();
    await this.#stopping;
    this.#report();
  }

  async *#batches(
    source: PlanSource,
    outer: AbortSignal | undefined,
    started: Started,
  ): AsyncGenerator<RecordBatch> {
    const { signal, watcher, cancel, end } = this.#begin(outer);
    started.release = () => {
      cancel();
      end();
    };
    try {
      const [executor, plan] = await this.#prepare(source, signal, watcher);
      yield* this.#engine.run(plan, { ...executor.action, mayPause: true });
    } finally {
      started.release = undefined;
      end();
    }
  }

  async #shutDown(): Promise<void> {
    for (const controller of this.#running) controller.abort(stopped());
    await this.#queue;
    await this.#engine.close();
  }

  async #prepare(
    source: PlanSource,
    signal: AbortSignal,
    watcher?: Watcher,
  ): Promise<[Executor, Plan]> {
    const executor = await unlessAborted(
      this.#queue.then(() => this.#executor(signal, watcher)),
      signal,
    );
    this.#report();
    return [executor, await source(executor)];
  }

  /** Throws the first failure that nobody has seen. */
  #report(): void {
    for (const error of this.#unreported) {
      this.#unreported.delete(error);
      throw error;
    }
  }

  #executor(signal: AbortSignal, watcher?: Watcher): Executor {
    const { zone, pushesDown, threads, memoryLimit, given: settings } = this.#state.settings;
    return new Executor(this.#engine, {
      signal,
      zone,
      pushesDown,
      threads,
      memoryLimit,
      settings,
      functions: this.#functions,
      maxDepth: this.maxDepth,
      onProgress: watcher?.progress,
      onRead: this.display.onRead,
    });
  }

  /** `stop()` does not cancel a command. One that only checks a plan leaves warnings to its use. */
  async #asCommand<Result>(
    outer: AbortSignal | undefined,
    isQuiet: boolean,
    work: (executor: Executor) => Promise<Result>,
  ): Promise<Result> {
    const { controller, cancel, unlink } = linkTo(outer);
    const { signal } = controller;
    const watcher = isQuiet ? undefined : this.display.watch?.(cancel);
    try {
      signal.throwIfAborted();
      return await work(this.#executor(isQuiet ? withoutWarnings(signal) : signal, watcher));
    } finally {
      watcher?.end();
      unlink();
    }
  }

  #begin(outer: AbortSignal | undefined): {
    signal: AbortSignal;
    watcher: Watcher | undefined;
    cancel: () => void;
    end: () => void;
  } {
    this.#checkOpen();
    const { controller, cancel, unlink } = linkTo(outer);
    const watcher = this.display.watch?.(cancel);
    this.#running.add(controller);
    const end = (): void => {
      watcher?.end();
      unlink();
      this.#running.delete(controller);
    };
    return { signal: controller.signal, watcher, cancel, end };
  }

  #checkOpen(): void {
    if (this.#stopping) throw stopped();
  }
}

/** A controller that follows the user's signal, with an error of ours as its reason. */
function linkTo(outer: AbortSignal | undefined): {
  controller: AbortController;
  cancel: () => void;
  unlink: () => void;
} {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const cancel = (): void => {
    const cause: unknown = outer?.reason;
    controller.abort(new TsFileError("ABORTED", "The query was cancelled.", { cause }));
  };
  return { controller, cancel, unlink: onAbort(outer, cancel) };
}

function stopped(): TsFileError {
  return new TsFileError("ABORTED", "The session was stopped. Start another with createSession().");
}
