import { TsFileError } from "@tsfile-js/core";
import type { RecordBatch, Schema, Table } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import { call, integerLiteral, type Plan } from "../../plan/tree.js";
import type { ActionOptions, Executor, PlanSource } from "../executor.js";
import { schemaText } from "../output/show.js";
import { type Row, rowsOf } from "../output/values.js";
import type { Runner } from "../runner.js";
import { DataFrameWriter } from "../writer.js";
import { Cache } from "./cache.js";
import { Column } from "./column.js";
import { plainName, referenceTo } from "./names.js";

export interface ShowOptions extends ActionOptions {
  /** Prints each row as a list of its columns. */
  vertical?: boolean;
}

const DEFAULT_ROWS = 20;
const DEFAULT_WIDTH = 20;
const MOST_ROWS = 2 ** 31 - 2;

let nextOrigin = 0;

/** What a DataFrame can do with its rows. Its transformations are in `DataFrame`. */
export class Dataset {
  protected readonly runner: Runner;
  readonly #source: PlanSource;
  /** A DataFrame that an action uses twice is planned once. */
  readonly #plans = new WeakMap<Executor, Promise<Plan>>();
  #cache: Cache | undefined;
  #origin: number | undefined;

  /** Use `spark.read` or `spark.sql`. */
  constructor(runner: Runner, source: PlanSource) {
    this.runner = runner;
    this.#source = source;
  }

  protected readonly plan: PlanSource = (executor) => {
    const plan = this.#plans.get(executor) ?? this.#makePlan(executor);
    this.#plans.set(executor, plan);
    return plan;
  };

  /** What a console or a notebook prints for a DataFrame, in place of its private members. */
  protected [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "DataFrame (not yet run: await its show() or collect())";
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.runner, this.plan);
  }

  /** This DataFrame's column, also in a join with one that has a column of the same name. */
  col(name: string): Column {
    this.#origin ??= nextOrigin++;
    return new Column({ expression: referenceTo(name, this.#origin) });
  }

  /** Gives this DataFrame a name in the session's SQL. */
  createOrReplaceTempView(name: string): void {
    this.runner.defineView(plainName(name), this.plan);
  }

  /** Keeps the rows in memory, from the first action that needs them until `unpersist`. */
  cache(): this {
    this.#cache ??= new Cache();
    return this;
  }

  unpersist(): this {
    this.#cache?.drop();
    this.#cache = undefined;
    return this;
  }

  schema({ signal }: ActionOptions = {}): Promise<Schema> {
    return this.runner.act(this.plan, signal, (executor, plan) => executor.schema(plan));
  }

  /** Streams the rows with bounded memory. With no rows there is one empty batch. */
  batches({ signal }: ActionOptions = {}): AsyncIterable<RecordBatch> {
    return this.runner.run(this.plan, signal);
  }

  toArrow({ signal }: ActionOptions = {}): Promise<Table> {
    return this.runner.act(this.plan, signal, (executor, plan) => executor.table(plan));
  }

  /** All rows as plain objects. */
  collect(options: ActionOptions = {}): Promise<Row[]> {
    return this.#collect((input) => input, options);
  }

  take(count: number, options: ActionOptions = {}): Promise<Row[]> {
    return this.#collect((input) => ({ kind: "limit", input, limit: literalOf(count) }), options);
  }

  /** Undefined if there are no rows. */
  async first(options: ActionOptions = {}): Promise<Row | undefined> {
    return (await this.take(1, options)).at(0);
  }

  async count(options: ActionOptions = {}): Promise<number> {
    const items = [{ expression: call("count", [integerLiteral(1)]), alias: "count" }];
    const [row] = await this.#collect((input) => ({ kind: "select", input, items }), options);
    return Number(row.count);
  }

  /**
   * Prints the first rows. `truncate` is the widest cell; `false` or 0 prints cells whole.
   * As in Spark, `show(false)` is `show(20, false)`, and `true` in third place is vertical.
   */
  async show(
    rows: number | boolean = DEFAULT_ROWS,
    truncate: number | boolean = true,
    options: boolean | ShowOptions = {},
  ): Promise<void> {
    if (typeof rows === "boolean") return this.show(DEFAULT_ROWS, rows, options);
    const width = truncate === true ? DEFAULT_WIDTH : Number(truncate);
    if (!(rows >= 0 && width >= 0)) {
      const message = `show() takes a row count and a width of 0 or more, not ${rows} and ${width}.`;
      throw new TsFileError("INVALID_OPTION", message);
    }
    const { vertical = false, signal } =
      typeof options === "boolean" ? ({ vertical: options } as ShowOptions) : options;
    const shown = Math.min(Math.floor(rows), MOST_ROWS);
    await this.runner.act(this.plan, signal, async (executor, input) => {
      // One row more tells whether any are left out.
      const table = await executor.table({
        kind: "limit",
        input,
        limit: integerLiteral(shown + 1),
      });
      const { zone } = executor.action;
      this.runner.display.show(table, {
        rows: shown,
        truncate: width,
        isVertical: vertical,
        zone,
      });
    });
  }

  async printSchema(options: ActionOptions = {}): Promise<void> {
    this.runner.display.print(schemaText(await this.schema(options)));
  }

  /** Prints the plan, with the columns, filters and limit that each source is asked for. */
  async explain(): Promise<void> {
    this.runner.display.print(
      await this.runner.act(this.plan, undefined, (executor, plan) => executor.explain(plan)),
    );
  }

  #collect(build: (input: Plan) => Plan, { signal }: ActionOptions): Promise<Row[]> {
    return this.runner.act(this.plan, signal, async (executor, plan) => {
      const parts: Row[][] = [];
      for await (const batch of executor.batches(build(plan))) parts.push(rowsOf(batch));
      return parts.flat();
    });
  }

  async #makePlan(executor: Executor): Promise<Plan> {
    // A long chain of DataFrames must not fill the stack.
    await Promise.resolve();
    const input = await (this.#cache?.planOf(this.#source, executor) ?? this.#source(executor));
    return this.#origin === undefined ? input : { kind: "origin", input, id: this.#origin };
  }
}
