import { TsFileError } from "@tsfile-js/core";
import { describeValue, isRecord } from "@tsfile-js/core/internal";
import type { Field } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import { type Expression, integerLiteral } from "../../plan/tree.js";
import { call } from "../../syntax/parse-expression.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isFloating, isNumeric, type SqlType } from "../../types/sql-types.js";
import type { DataFrame, Derive } from "./data-frame.js";
import { ordinal, positionIn } from "./names.js";

type Filler = boolean | number | bigint | string;
type Names = string | readonly string[];

/** `df.na`. A missing value is null or NaN. */
export class MissingValues {
  readonly #derive: Derive;

  /** Use `df.na`. */
  constructor(derive: Derive) {
    this.#derive = derive;
  }

  /**
   * One value fills the columns of its kind, among `names` or all: numbers, text or booleans. An
   * object gives each column a value of its own. Values are cast to the column's type.
   */
  fill(value: Filler | Readonly<Record<string, Filler>>, names?: Names): DataFrame {
    if (!isRecord(value) && !["boolean", "number", "bigint", "string"].includes(typeof value)) {
      throw new TsFileError(
        "INVALID_OPTION",
        `Missing values cannot be filled with ${describeValue(value)}.`,
      );
    }
    return this.#derive(async (input, executor) => {
      const { fields } = await executor.schema(input);
      const fillers = new Map(
        isRecord(value)
          ? Object.entries(value).map(([name, filler]) => [positionIn(fields, name), filler])
          : positionsOf(fields, names)
              .filter((index) => suits(value, sqlTypeOf(fields[index])))
              .map((index) => [index, value]),
      );
      const items = fields.map((field, index) => {
        const type = sqlTypeOf(field);
        if (!fillers.has(index)) return { expression: ordinal(index) };
        const filler: Expression = {
          kind: "cast",
          operand: literalOf(fillers.get(index)),
          type,
          safe: false,
        };
        return {
          expression: call("coalesce", [withoutNaN(index, type), filler]),
          alias: field.name,
        };
      });
      return { kind: "select", input, items };
    });
  }

  /** Drops the rows that miss `any` (the default) or `all` of the values, or have fewer than so many. */
  drop(names?: readonly string[]): DataFrame;
  drop(how: "any" | "all" | number, names?: Names): DataFrame;
  drop(how: Names | number = "any", names?: Names): DataFrame {
    if (typeof how === "object" && Array.isArray(how)) return this.drop("any", how);
    if (how !== "any" && how !== "all" && !Number.isInteger(how)) {
      throw new TsFileError(
        "INVALID_OPTION",
        'na.drop takes "any", "all" or a count, and then an array of names.',
      );
    }
    return this.#derive(async (input, executor) => {
      const { fields } = await executor.schema(input);
      const tests = positionsOf(fields, names).map((index) =>
        call("isnotnull", [withoutNaN(index, sqlTypeOf(fields[index]))]),
      );
      const least = typeof how === "number" ? how : how === "any" ? tests.length : 1;
      return { kind: "filter", input, condition: atLeast(least, tests) };
    });
  }
}

function positionsOf(fields: readonly Field[], names: Names | undefined): number[] {
  return names === undefined
    ? [...fields.keys()]
    : [names].flat().map((name) => positionIn(fields, name));
}

function suits(value: unknown, type: SqlType): boolean {
  return typeof value === "number" || typeof value === "bigint"
    ? isNumeric(type)
    : typeof value === type.name;
}

function withoutNaN(index: number, type: SqlType): Expression {
  const value = ordinal(index);
  return isFloating(type) ? call("if", [call("isnan", [value]), literalOf(null), value]) : value;
}

function atLeast(least: number, tests: readonly Expression[]): Expression {
  if (least === tests.length) return call("and", [literalOf(true), literalOf(true), ...tests]);
  if (least === 1) return call("or", [literalOf(false), literalOf(false), ...tests]);
  const passed = call("array_compact", [
    call(
      "array",
      tests.map((test) => call("case", [test, test])),
    ),
  ]);
  return call(">=", [call("size", [passed]), integerLiteral(least)]);
}
