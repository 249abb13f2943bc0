import { TsFileError } from "@tsfile-js/core";
import { describeValue, isDate } from "@tsfile-js/core/internal/options";
import { formatOfFile } from "@tsfile-js/formats/internal/files";
import type { TextOptions } from "../plan/tree.js";

export type OptionValue = string | number | bigint | boolean | Date | readonly string[];

export type Options = Readonly<Record<string, OptionValue | undefined>>;

/** What `spark.read` and `df.write` have in common. */
export class Configurable {
  readonly #options: [key: string, value: string][] = [];
  #format: string | undefined;

  /** `tsfile`, `csv`, `json`, `parquet`, `arrow`, `iotdb`, or a Spark connector's class name. */
  format(name: string): this {
    this.#format = name;
    return this;
  }

  /** Keys ignore case. Of two values for one key, the later counts. */
  option(key: string, value: OptionValue): this {
    this.#options.push([key, textOf(key, value)]);
    return this;
  }

  options(options: Options): this {
    for (const [key, value] of Object.entries(options)) {
      if (value !== undefined) this.option(key, value);
    }
    return this;
  }

  /** Without a format, the path's ending decides, and else it is TsFile. */
  protected chosen(path: unknown): { format: string; options: TextOptions } {
    const options = [...this.#options];
    const named =
      typeof path === "string" ? path : options.findLast(([key]) => /^path$/i.test(key))?.[1];
    if (this.#format !== undefined) return { format: this.#format, options };
    const found = formatOfFile(named ?? "");
    // It goes first, so that a delimiter from the user wins.
    if (found?.implied.delimiter) options.unshift(["delimiter", found.implied.delimiter]);
    return { format: found?.format ?? "tsfile", options };
  }
}

function textOf(key: string, value: unknown): string {
  if (isDate(value)) return value.toISOString();
  if (Array.isArray(value)) return value.join(",");
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return String(value);
  throw new TsFileError("INVALID_OPTION", `The option '${key}' cannot be ${describeValue(value)}.`);
}
