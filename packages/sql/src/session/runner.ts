import { TsFileError } from "@tsfile-js/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { Engine } from "../engine/engine.js";
import { errorAt, invalid } from "../plan/position.js";
import type { Command, Plan, Statement, Views } from "../plan/tree.js";
import { signalWithoutWarnings } from "../sources/warnings.js";

/** A plan, or the promise of one when commands must run first. */
export type PlanSource = () => Promise<Plan>;

const NO_RESULT: Plan = { kind: "values", rows: [] };

/** A session's state: its views, its queue of commands and its running actions. */
export class Runner {
  readonly #engine: Engine;
  readonly #running = new Set<AbortController>();
  /** Failures of commands that no caller has been told of yet. */
  readonly #unreported = new Set<unknown>();
  #views: Views = new Map();
  #queue: Promise<unknown> = Promise.resolve();
  #stopping: Promise<void> | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Runs `work` after all earlier commands. Its failure goes to whoever acts next. */
  enqueue(work: () => Promise<Plan>): PlanSource {
    this.#checkOpen();
    const done = this.#queue.then(work);
    this.#queue = done.catch((error: unknown) => this.#unreported.add(error));
    const settled = this.#queue;
    return async () => {
      await settled;
      return done.catch((error: unknown) => {
        this.#unreported.delete(error);
        throw error;
      });
    };
  }

  /** Queues the commands, and gives the last statement's plan. A failure ends the script. */
  submit(statements: readonly Statement[]): PlanSource {
    return this.enqueue(async () => {
      let result = NO_RESULT;
      for (const [index, statement] of statements.entries()) {
        if (statement.kind !== "query") {
          await this.#apply(statement);
          result = NO_RESULT;
          continue;
        }
        result = this.#withViews(statement.query);
        // An earlier query's rows are not wanted, but a mistake in it should still be told.
        if (index < statements.length - 1) await this.#check(result);
      }
      return result;
    });
  }

  /** Names a plan. It is checked when it is used, so this stays as lazy as its DataFrame. */
  defineView(name: string, source: PlanSource): void {
    this.enqueue(async () => {
      this.#views = new Map(this.#views).set(name.toLowerCase(), await source());
      return NO_RESULT;
    });
  }

  /** Waits for the queued commands, and throws the first failure that nobody has seen. */
  async settle(): Promise<void> {
    await this.#queue;
    for (const error of this.#unreported) {
      this.#unreported.delete(error);
      throw error;
    }
  }

  async schema(source: PlanSource, signal?: AbortSignal): Promise<Schema> {
    const action = this.#begin(signal);
    try {
      return await this.#engine.schema(await this.#planOf(source), action.signal);
    } finally {
      action.end();
    }
  }

  async *run(source: PlanSource, signal?: AbortSignal): AsyncGenerator<RecordBatch> {
    const action = this.#begin(signal);
    try {
      yield* this.#engine.run(await this.#planOf(source), action.signal);
    } finally {
      action.end();
    }
  }

  async stop(): Promise<void> {
    this.#stopping ??= this.#shutDown();
    await this.#stopping;
    await this.settle();
  }

  async #shutDown(): Promise<void> {
    for (const controller of this.#running) controller.abort(stopped());
    await this.#queue;
    await this.#engine.close();
  }

  async #planOf(source: PlanSource): Promise<Plan> {
    const plan = await source();
    await this.settle();
    return plan;
  }

  #begin(outer: AbortSignal | undefined): { signal: AbortSignal; end(): void } {
    this.#checkOpen();
    const controller = new AbortController();
    const cancel = (): void => {
      const cause: unknown = outer?.reason;
      controller.abort(new TsFileError("ABORTED", "The query was cancelled.", { cause }));
    };
    if (outer?.aborted) cancel();
    outer?.addEventListener("abort", cancel);
    this.#running.add(controller);
    return {
      signal: controller.signal,
      end: () => {
        outer?.removeEventListener("abort", cancel);
        this.#running.delete(controller);
      },
    };
  }

  async #apply(command: Command): Promise<void> {
    const key = command.name.toLowerCase();
    const views = new Map(this.#views);
    if (command.kind === "drop view") {
      if (!views.delete(key) && !command.ifExists) {
        throw errorAt("UNKNOWN_TABLE", `There is no view \`${command.name}\` to drop.`, command.at);
      }
    } else {
      if (views.has(key) && !command.replace) {
        const message = `The view \`${command.name}\` already exists. Use CREATE OR REPLACE.`;
        throw invalid(message, command.at);
      }
      const plan = this.#withViews(command.query);
      await this.#check(plan);
      views.set(key, plan);
    }
    this.#views = views;
  }

  async #check(plan: Plan): Promise<void> {
    await this.#engine.schema(plan, signalWithoutWarnings());
  }

  #withViews(input: Plan): Plan {
    return { kind: "views", views: this.#views, input };
  }

  #checkOpen(): void {
    if (this.#stopping) throw stopped();
  }
}

function stopped(): TsFileError {
  return new TsFileError("ABORTED", "The session was stopped. Start another with createSession().");
}
