import { TsFileError } from "@tsfile-js/core";
import { describeValue } from "@tsfile-js/core/internal/options";
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import type { DataType } from "apache-arrow";
import type { Definition } from "../functions/definition.js";
import { call } from "../plan/tree.js";
import { parseWhole } from "../syntax/parse-statement.js";
import { parseType } from "../syntax/parse-type.js";
import { fieldOf } from "../types/arrow-types.js";
import type { SqlType } from "../types/sql-types.js";
import { Column, type ColumnOrName, expressionOf } from "./frame/column.js";
import { storedValue } from "./frame/local-values.js";
import { checkName } from "./frame/names.js";
import { type Value, valueMaker } from "./output/values.js";
import type { Runner } from "./runner.js";

/** What `spark.udf` gives. */
export class UdfRegistration {
  readonly #runner: Runner;

  /** Use `spark.udf`. */
  constructor(runner: Runner) {
    this.#runner = runner;
  }

  /**
   * Lets SQL call a function, whose result has a type such as `"double"`. It gets values as
   * `collect` gives them. If one is null, the result is null and the function is not called.
   * What is returned makes the same call in a DataFrame.
   */
  register(
    name: string,
    compute: (...values: never[]) => unknown,
    returnType: string,
  ): (...columns: ColumnOrName[]) => Column {
    const key = checkName(name).toLowerCase();
    if (
      !/^[a-z_]\w*$/.test(key) ||
      typeof compute !== "function" ||
      typeof returnType !== "string"
    ) {
      const example = 'udf.register("twice", (x) => x * 2, "double")';
      const message = `A function needs a plain name, its code and its result's type, as in ${example}.`;
      throw new TsFileError("INVALID_OPTION", message);
    }
    const type = parseWhole(returnType, parseType);
    this.#runner.defineFunction(key, definitionOf(key, compute as Compute, type));
    return (...columns) => new Column({ expression: call(key, columns.map(expressionOf)) });
  }
}

type Compute = (...values: Value[]) => unknown;

function definitionOf(name: string, compute: Compute, type: SqlType): Definition {
  function resultOf(values: Value[]): unknown {
    try {
      return compute(...values);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : describeValue(cause);
      throw new TsFileError("QUERY_FAILED", `The function ${name} failed: ${reason}`, { cause });
    }
  }

  return {
    arity: [0, Infinity],
    bind(args) {
      const makers = args.map((arg) => valueMaker(fieldOf(name, arg.type).type as DataType));
      const callback = (row: readonly PlainValue[]): PlainValue => {
        // JavaScript would count a null as 0.
        if (row.includes(null)) return null;
        const result = resultOf(row.map((value, i) => makers[i](value)));
        if (result instanceof Promise) {
          result.catch(() => undefined);
          throw new TsFileError(
            "INVALID_DATA",
            `The function ${name} must give a value, not a promise.`,
          );
        }
        return storedValue(result, type, `The result of ${name}`);
      };
      // No function of ours has such a name, so no later step takes it for one.
      return { op: `javascript ${name}`, args, type, nullable: true, callback };
    },
  };
}
