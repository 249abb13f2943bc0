import { TsFileError, type WriteOptions, type WriteSummary } from "@tsfile-js/core";
import { type SaveMode, suggest } from "@tsfile-js/core/internal";
import { type Result, save } from "../sinks/save.js";
import { totalOf, tsFileSink } from "../sinks/tsfile.js";
import { tsFileOptions } from "./tsfile-options.js";
import type { PlanSource, Runner } from "./runner.js";

const MODES: Readonly<Record<string, SaveMode>> = {
  error: "error",
  errorifexists: "error",
  default: "error",
  overwrite: "overwrite",
  append: "append",
  ignore: "ignore",
};

/** `df.write`: says how to save a DataFrame, and then saves it. */
export class DataFrameWriter {
  readonly #runner: Runner;
  readonly #plan: PlanSource;
  #mode: SaveMode | undefined;
  #partitionBy: readonly string[] = [];

  /** Use `df.write`. */
  constructor(runner: Runner, plan: PlanSource) {
    this.#runner = runner;
    this.#plan = plan;
  }

  /** What to do if the target exists: `error` (the default), `overwrite`, `append` or `ignore`. */
  mode(name: string): this {
    if (!Object.hasOwn(MODES, name.toLowerCase())) {
      const advice = suggest(name, new Set(Object.values(MODES)));
      throw new TsFileError("INVALID_OPTION", `There is no save mode "${name}". ${advice}`);
    }
    this.#mode = MODES[name.toLowerCase()];
    return this;
  }

  /** Puts the rows in `key=value` directories, and leaves these columns out of the files. */
  partitionBy(...columns: (string | readonly string[])[]): this {
    this.#partitionBy = columns.flat();
    return this;
  }

  /**
   * Writes a directory of part files, or one file if the name ends in `.tsfile`. Pass the write
   * options, or `true` for the narrow form. There is no summary if no file was written.
   */
  async tsfile(
    target: string | URL,
    narrowOrOptions: boolean | WriteOptions = false,
  ): Promise<WriteSummary | undefined> {
    const options = tsFileOptions(narrowOrOptions);
    const mode = this.#mode ?? (options.overwrite === true ? "overwrite" : "error");
    const request = { target, mode, partitionBy: this.#partitionBy };
    return totalOf(await save(this.#result(options.signal), request, tsFileSink(options), options));
  }

  #result(signal: AbortSignal | undefined): Result {
    return {
      schema: () => this.#runner.schema(this.#plan, signal),
      batches: (columns) =>
        this.#runner.run(async () => {
          const input = await this.#plan();
          return columns.length > 0 ? { kind: "cluster", input, columns } : input;
        }, signal),
    };
  }
}
