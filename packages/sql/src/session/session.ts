import type { Statement } from "../plan/tree.js";
import { holdsCommand, parseStatements } from "../syntax/parse-statement.js";
import { DataFrame } from "./data-frame.js";
import { DataFrameReader } from "./reader.js";
import type { PlanSource, Runner } from "./runner.js";

/** The entry point for reading and querying, shaped like Spark's `SparkSession`. */
export class Session {
  readonly #runner: Runner;

  /** Use `createSession()`. */
  constructor(runner: Runner) {
    this.#runner = runner;
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.#runner);
  }

  /**
   * The result of the last of the statements. A query runs when an action asks for it; commands
   * are queued at once. Mistakes are reported by actions, not by this call.
   */
  sql(text: string): DataFrame {
    return new DataFrame(this.#runner, this.#submit(text));
  }

  /** Runs the statements and waits for them. A final query is run, and its rows are dropped. */
  async execute(text: string): Promise<void> {
    const batches = this.#runner.run(this.#submit(text));
    while (!(await batches.next()).done);
  }

  /** Cancels running queries, waits for queued commands and frees the engine. */
  stop(): Promise<void> {
    return this.#runner.stop();
  }

  #submit(text: string): PlanSource {
    let statements: Statement[];
    try {
      statements = parseStatements(text);
    } catch (error) {
      const fail = (): Promise<never> => Promise.reject(error as Error);
      // Nobody may ever act on a command's DataFrame, so its failure goes through the queue.
      return holdsCommand(text) ? this.#runner.enqueue(fail) : fail;
    }
    return this.#runner.submit(statements);
  }
}
