import { literalOf } from "../plan/literals.js";
import type { Plan, Statement } from "../plan/tree.js";
import { Parameters, type ParameterValues } from "../syntax/parameters.js";
import { holdsCommand, parseStatements } from "../syntax/parse-statement.js";
import { RuntimeConfig } from "./config.js";
import type { ActionOptions, PlanSource } from "./executor.js";
import { DataFrame } from "./frame/data-frame.js";
import { type LocalData, localPlan, type LocalSchema } from "./frame/local-rows.js";
import { plainName } from "./frame/names.js";
import { DataFrameReader } from "./reader.js";
import type { Runner } from "./runner.js";
import { UdfRegistration } from "./udf.js";

/** The entry point for reading and querying, modelled on Spark's `SparkSession`. */
export class Session {
  readonly conf: RuntimeConfig;
  readonly #runner: Runner;

  /** Use `createSession()` or `SparkSession.builder()`. */
  constructor(runner: Runner) {
    this.#runner = runner;
    this.conf = new RuntimeConfig(runner);
  }

  /** Registers functions in JavaScript. */
  get udf(): UdfRegistration {
    return new UdfRegistration(this.#runner);
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.#runner);
  }

  /**
   * The result of the last of the statements. A query runs when an action asks for it; commands
   * are queued at once. Mistakes are reported by actions, not by this call.
   *
   * `parameters` is an array with a value for each `?`, or an object with one for each `:name`.
   * The signal cancels the commands.
   */
  sql(text: string, parameters?: ParameterValues, { signal }: ActionOptions = {}): DataFrame {
    return new DataFrame(this.#runner, this.#submit(text, parameters, signal));
  }

  /** Runs the statements and waits for them. A final query is run, and its rows are dropped. */
  async execute(
    text: string,
    parameters?: ParameterValues,
    { signal }: ActionOptions = {},
  ): Promise<void> {
    const batches = this.#runner.run(this.#submit(text, parameters, signal), signal);
    while (!(await batches.next()).done);
  }

  table(name: string): DataFrame {
    const query: Plan = { kind: "table", name: plainName(name) };
    return new DataFrame(this.#runner, this.#runner.submit([{ kind: "query", query }]));
  }

  /** The column `id`. With one argument, that is the end and the start is 0. */
  range(start: number | bigint, end?: number | bigint, step?: number | bigint): DataFrame {
    const bounds = [start, end, step].filter((bound) => bound !== undefined).map(literalOf);
    return this.#frameOf({ kind: "range", bounds });
  }

  /**
   * Rows as arrays or objects, or an Arrow table. `schema` is a list of names, a text such as
   * `"time BIGINT, v FLOAT"`, or an Arrow schema.
   */
  createDataFrame(data: LocalData, schema?: LocalSchema): DataFrame {
    return this.#frameOf(localPlan(data, schema));
  }

  /** Cancels running queries, waits for queued commands and frees the engine. */
  stop(): Promise<void> {
    return this.#runner.stop();
  }

  #frameOf(plan: Plan): DataFrame {
    return new DataFrame(this.#runner, () => Promise.resolve(plan));
  }

  #submit(
    text: string,
    values: ParameterValues | undefined,
    signal: AbortSignal | undefined,
  ): PlanSource {
    let statements: Statement[];
    try {
      statements = parseStatements(text, new Parameters(values), this.#runner.maxDepth);
    } catch (error) {
      const fail = (): Promise<never> => Promise.reject(error as Error);
      // Nobody may ever act on a command's DataFrame, so its failure goes through the queue.
      return holdsCommand(text) ? this.#runner.enqueue(fail) : fail;
    }
    return this.#runner.submit(statements, signal);
  }
}
