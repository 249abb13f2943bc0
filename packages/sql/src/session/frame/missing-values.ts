// The plans behind `df.na`.
import { TsFileError } from "@tsfile-js/core";
import { describeValue, isRecord } from "@tsfile-js/core/internal/options";
import type { Field } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import { call, type Expression, integerLiteral } from "../../plan/tree.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { isFloating, isNumeric, type SqlType } from "../../types/sql-types.js";
import type { BuildPlan } from "../executor.js";
import { ordinal, positionIn } from "./names.js";

export type Filler = boolean | number | bigint | string;
export type Names = string | readonly string[];

export function fillMissing(
  value: Filler | Readonly<Record<string, Filler>>,
  names?: Names,
): BuildPlan {
  if (!isRecord(value) && !["boolean", "number", "bigint", "string"].includes(typeof value)) {
    throw new TsFileError(
      "INVALID_OPTION",
      `Missing values cannot be filled with ${describeValue(value)}.`,
    );
  }
  return async (input, executor) => {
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
  };
}

export function dropMissing(how: Names | number, names?: Names): BuildPlan {
  if (how !== "any" && how !== "all" && !Number.isInteger(how)) {
    throw new TsFileError(
      "INVALID_OPTION",
      'na.drop takes "any", "all" or a count, and then an array of names.',
    );
  }
  return async (input, executor) => {
    const { fields } = await executor.schema(input);
    const tests = positionsOf(fields, names).map((index) =>
      call("isnotnull", [withoutNaN(index, sqlTypeOf(fields[index]))]),
    );
    const least = typeof how === "number" ? how : how === "any" ? tests.length : 1;
    return { kind: "filter", input, condition: atLeast(least, tests) };
  };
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
