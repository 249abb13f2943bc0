import { type ReadOptions, type Source, TsFileError } from "@tsfile-js/core";
import type { Plan } from "../plan/tree.js";
import { DataFrame } from "./data-frame.js";
import type { Runner } from "./runner.js";

/** `spark.read`: makes DataFrames from files. Nothing is read before an action. */
export class DataFrameReader {
  readonly #runner: Runner;

  constructor(runner: Runner) {
    this.#runner = runner;
  }

  /** A TsFile as a table. Pass the read options, or `true` for the narrow form. */
  tsfile(source: Source, narrowOrOptions: boolean | ReadOptions = false): DataFrame {
    const isOptions = typeof narrowOrOptions === "object" && !Array.isArray(narrowOrOptions);
    if (arguments.length > 2 || !(isOptions || typeof narrowOrOptions === "boolean")) {
      throw new TsFileError(
        "INVALID_OPTION",
        "tsfile() takes a source, and then `true` or an object of options. Give several paths as " +
          "one array.",
      );
    }
    const options: ReadOptions = typeof narrowOrOptions === "object" ? { ...narrowOrOptions } : {};
    if (narrowOrOptions === true) options.form = "narrow";
    const plan: Plan = { kind: "read", format: "tsfile", options: [], given: { source, options } };
    return new DataFrame(this.#runner, () => Promise.resolve(plan));
  }
}
