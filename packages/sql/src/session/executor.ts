import { type RecordBatch, type Schema, Table } from "apache-arrow";
import type { Result } from "../connectors/sink.js";
import type { Action, Engine } from "../engine/engine.js";
import { integerLiteral, type Plan } from "../plan/tree.js";

/** Makes a plan. Some need the columns or the values of their input, which the executor gives. */
export type PlanSource = (executor: Executor) => Promise<Plan>;

/** Runs plans on the engine during one action or command. */
export class Executor {
  readonly action: Action;
  readonly #engine: Engine;

  constructor(engine: Engine, action: Action) {
    this.#engine = engine;
    this.action = action;
  }

  /** For work that outlives the action in which it was planned. */
  withSignal(signal: AbortSignal): Executor {
    return signal === this.action.signal
      ? this
      : new Executor(this.#engine, { ...this.action, signal });
  }

  schema(plan: Plan): Promise<Schema> {
    return this.#engine.schema(plan, this.action);
  }

  explain(plan: Plan): Promise<string> {
    return this.#engine.explain(plan, this.action);
  }

  batches(plan: Plan): AsyncIterable<RecordBatch> {
    return this.#engine.run(plan, this.action);
  }

  async table(plan: Plan): Promise<Table> {
    const batches: RecordBatch[] = [];
    for await (const batch of this.batches(plan)) batches.push(batch);
    return new Table(batches[0].schema, batches);
  }

  result(input: Plan): Result {
    const clustered = (columns: readonly number[]): Plan =>
      columns.length > 0 ? { kind: "cluster", input, columns } : input;
    const write = this.#engine.write?.bind(this.#engine);
    return {
      schema: () => this.schema(input),
      select: (items) => this.result({ kind: "select", input, items }),
      limit: (count) => this.result({ kind: "limit", input, limit: integerLiteral(count) }),
      batches: (columns) => this.batches(clustered(columns)),
      distribute: write && ((task, columns) => write(clustered(columns), task, this.action)),
    };
  }
}

export interface ActionOptions {
  /** Cancels the action, which then fails with the code `ABORTED`. */
  signal?: AbortSignal;
}

/** Makes a plan from another. The executor tells it the columns of its input. */
export type BuildPlan = (input: Plan, executor: Executor) => Plan | Promise<Plan>;
