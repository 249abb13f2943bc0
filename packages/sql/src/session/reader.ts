import type { ReadOptions, Source } from "@tsfile-js/core";
import type { Plan } from "../plan/tree.js";
import { DataFrame } from "./data-frame.js";
import type { Runner } from "./runner.js";
import { tsFileOptions } from "./tsfile-options.js";

/** `spark.read`: makes DataFrames from files. Nothing is read before an action. */
export class DataFrameReader {
  readonly #runner: Runner;

  constructor(runner: Runner) {
    this.#runner = runner;
  }

  /** A TsFile as a table. Pass the read options, or `true` for the narrow form. */
  tsfile(source: Source, narrowOrOptions: boolean | ReadOptions = false): DataFrame {
    const options = tsFileOptions(narrowOrOptions, arguments.length > 2);
    const plan: Plan = { kind: "read", format: "tsfile", options: [], given: { source, options } };
    return new DataFrame(this.#runner, () => Promise.resolve(plan));
  }
}
