import { type ReadOptions, type Source, TsFileError } from "@tsfile-js/core";
import type { Schema } from "apache-arrow";
import type { Read } from "../plan/tree.js";
import type { Member } from "../types/sql-types.js";
import { Configurable, type Options } from "./configurable.js";
import { DataFrame } from "./frame/data-frame.js";
import { membersOf } from "./frame/local-rows.js";
import { tsFileOptions } from "./narrow-or-options.js";
import type { Runner } from "./runner.js";

type Paths = string | readonly string[];

/** `spark.read`: makes DataFrames from files. Nothing is read before an action. */
export class DataFrameReader extends Configurable {
  readonly #runner: Runner;
  #columns: readonly Member[] | undefined;

  /** Use `spark.read`. */
  constructor(runner: Runner) {
    super();
    this.#runner = runner;
  }

  /** The columns to give, such as `"time BIGINT, v FLOAT"`. A value that does not fit is an error. */
  schema(columns: string | Schema): this {
    this.#columns = membersOf(columns);
    return this;
  }

  /** Reads these paths, or the one in the option `path`. */
  load(...paths: Paths[]): DataFrame {
    const all = paths.flat();
    if (all.some((path) => typeof path !== "string")) {
      throw new TsFileError("INVALID_OPTION", "load() takes paths. Give options with option().");
    }
    const { format, options } = this.chosen(all[0]);
    if (all.length === 1) return this.#frameOf({ format, options: [...options, ["path", all[0]]] });
    return this.#frameOf({ format, options, paths: paths.length > 0 ? all : undefined });
  }

  /** A TsFile as a table. Pass the read options, or `true` for the narrow form. */
  tsfile(source: Source, narrowOrOptions: boolean | ReadOptions = false): DataFrame {
    const given = { source, options: tsFileOptions(narrowOrOptions, arguments.length > 2) };
    return this.#frameOf({ ...this.format("tsfile").chosen(source), given });
  }

  /** As in Spark, `header` and `inferSchema` are off unless they are set. */
  csv(paths: Paths, options?: Options): DataFrame {
    return this.#loadAs("csv", paths, options);
  }

  json(paths: Paths, options?: Options): DataFrame {
    return this.#loadAs("json", paths, options);
  }

  parquet(paths: Paths, options?: Options): DataFrame {
    return this.#loadAs("parquet", paths, options);
  }

  arrow(paths: Paths, options?: Options): DataFrame {
    return this.#loadAs("arrow", paths, options);
  }

  #loadAs(format: string, paths: Paths, options: Options = {}): DataFrame {
    if (typeof options !== "object") {
      throw new TsFileError("INVALID_OPTION", "To read several paths, give them as one array.");
    }
    return this.format(format).options(options).load(paths);
  }

  #frameOf(read: Omit<Read, "kind">): DataFrame {
    const plan: Read = { kind: "read", columns: this.#columns, ...read };
    return new DataFrame(this.#runner, () => Promise.resolve(plan));
  }
}
