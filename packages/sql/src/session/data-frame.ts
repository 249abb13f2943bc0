import { TsFileError } from "@tsfile-js/core";
import { type RecordBatch, type Schema, Table } from "apache-arrow";
import { schemaText, tableText } from "../output/show.js";
import { type Row, rowsOf } from "../output/values.js";
import { integerLiteral, type Expression, type Plan } from "../plan/tree.js";
import type { PlanSource, Runner } from "./runner.js";
import { DataFrameWriter } from "./writer.js";

export interface ActionOptions {
  /** Cancels the action, which then fails with the code `ABORTED`. */
  signal?: AbortSignal;
}

const DEFAULT_ROWS = 20;
const DEFAULT_WIDTH = 20;
const MOST_ROWS = 2 ** 31 - 2;

/** A table that is described but not computed. Each action computes it anew. */
export class DataFrame {
  readonly #runner: Runner;
  readonly #plan: PlanSource;

  /** Use `spark.read` or `spark.sql`. */
  constructor(runner: Runner, plan: PlanSource) {
    this.#runner = runner;
    this.#plan = plan;
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.#runner, this.#plan);
  }

  /** Gives this DataFrame a name in the session's SQL. */
  createOrReplaceTempView(name: string): void {
    this.#runner.defineView(name, this.#plan);
  }

  schema(options: ActionOptions = {}): Promise<Schema> {
    return this.#runner.schema(this.#plan, options.signal);
  }

  /** Streams the rows with bounded memory. With no rows there is one empty batch. */
  batches(options: ActionOptions = {}): AsyncIterable<RecordBatch> {
    return this.#runner.run(this.#plan, options.signal);
  }

  async toArrow(options: ActionOptions = {}): Promise<Table> {
    const batches: RecordBatch[] = [];
    for await (const batch of this.batches(options)) batches.push(batch);
    return new Table(batches[0].schema, batches);
  }

  /** All rows as plain objects. */
  async collect(options: ActionOptions = {}): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const batch of this.batches(options)) {
      for (const row of rowsOf(batch)) rows.push(row);
    }
    return rows;
  }

  async count(options: ActionOptions = {}): Promise<number> {
    const expression: Expression = { kind: "call", name: "count", args: [integerLiteral(1)] };
    const items = [{ expression, alias: "count" }];
    const rows = await this.#derive((input) => ({ kind: "select", input, items })).collect(options);
    return Number(rows[0].count);
  }

  /**
   * Prints the first rows. `truncate` is the widest cell; `false` or 0 prints cells whole.
   * As in Spark, `show(false)` is `show(20, false)`.
   */
  async show(
    rows: number | boolean = DEFAULT_ROWS,
    truncate: number | boolean = true,
  ): Promise<void> {
    if (typeof rows === "boolean") return this.show(DEFAULT_ROWS, rows);
    const width = truncate === true ? DEFAULT_WIDTH : Number(truncate);
    if (!(rows >= 0 && width >= 0)) {
      const message = `show() takes a row count and a width of 0 or more, not ${rows} and ${width}.`;
      throw new TsFileError("INVALID_OPTION", message);
    }
    const shown = Math.min(Math.floor(rows), MOST_ROWS);
    // One row more tells whether any are left out.
    const limit = integerLiteral(shown + 1);
    const table = await this.#derive((input) => ({ kind: "limit", input, limit })).toArrow();
    console.log(tableText(table, shown, width));
  }

  async printSchema(): Promise<void> {
    console.log(schemaText(await this.schema()));
  }

  #derive(build: (input: Plan) => Plan): DataFrame {
    return new DataFrame(this.#runner, async () => build(await this.#plan()));
  }
}
