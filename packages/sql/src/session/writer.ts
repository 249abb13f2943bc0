import { TsFileError, type WriteOptions, type WriteSummary } from "@tsfile-js/core";
import { suggest } from "@tsfile-js/core/internal/text";
import type { SaveMode } from "@tsfile-js/core/internal/write";
import { writeRows } from "../connectors/open-sink.js";
import { Configurable, type Options } from "./configurable.js";
import type { ActionOptions, PlanSource } from "./executor.js";
import { plainName } from "./frame/names.js";
import { tsFileOptions } from "./narrow-or-options.js";
import type { Runner } from "./runner.js";

const MODES: Readonly<Record<string, SaveMode>> = {
  error: "error",
  errorifexists: "error",
  default: "error",
  overwrite: "overwrite",
  append: "append",
  ignore: "ignore",
};

/**
 * `df.write`: says how to save a DataFrame, and then saves it: as a directory of part files, or as
 * one file if the name has the format's ending.
 */
export class DataFrameWriter extends Configurable {
  readonly #runner: Runner;
  readonly #plan: PlanSource;
  #mode: SaveMode | undefined;
  #partitionBy: readonly string[] = [];

  /** Use `df.write`. */
  constructor(runner: Runner, plan: PlanSource) {
    super();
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
    this.#partitionBy = columns.flat().map(plainName);
    return this;
  }

  /** Writes to the target, or to the option `path`. Only TsFiles give a summary. */
  save(target?: string | URL, { signal }: ActionOptions = {}): Promise<WriteSummary | undefined> {
    return this.#write(target, signal);
  }

  /** Pass the write options, or `true` for the narrow form. There is no summary if no file was written. */
  async tsfile(
    target: string | URL,
    narrowOrOptions: boolean | WriteOptions = false,
  ): Promise<WriteSummary | undefined> {
    const options = tsFileOptions(narrowOrOptions);
    return this.format("tsfile").#write(target, options.signal, options);
  }

  /** As in Spark, there is a header only if `header` is set. */
  async csv(target: string | URL, options: Options = {}): Promise<void> {
    await this.format("csv").options(options).save(target);
  }

  async json(target: string | URL, options: Options = {}): Promise<void> {
    await this.format("json").options(options).save(target);
  }

  async parquet(target: string | URL, options: Options = {}): Promise<void> {
    await this.format("parquet").options(options).save(target);
  }

  async arrow(target: string | URL, options: Options = {}): Promise<void> {
    await this.format("arrow").options(options).save(target);
  }

  #write(
    target: string | URL | undefined,
    signal: AbortSignal | undefined,
    given?: WriteOptions,
  ): Promise<WriteSummary | undefined> {
    const write = {
      ...this.chosen(target?.toString()),
      target,
      given,
      mode: this.#mode,
      partitionBy: this.#partitionBy,
    };
    return this.#runner.act(this.#plan, signal, (executor, plan) =>
      writeRows(executor.result(plan), {
        ...write,
        threads: executor.action.threads,
        signal: executor.action.signal,
      }),
    );
  }
}
