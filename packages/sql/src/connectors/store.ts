import type { TimePrecision } from "@tsfile-js/core";
import type { Field } from "apache-arrow";
import { adviceFor } from "../functions/coercion.js";
import { invalid, type Position } from "../plan/position.js";
import { unitIn } from "../plan/stored-time.js";
import { call, type Expression } from "../plan/tree.js";
import { sqlTypeOf } from "../types/arrow-types.js";
import type { SqlType } from "../types/sql-types.js";
import * as types from "../types/sql-types.js";

/** A value cast to the type of a table's column. One that does not fit is an error. */
export function storedAs(
  operand: Expression,
  from: SqlType,
  field: Field,
  at?: Position,
): Expression {
  const type = sqlTypeOf(field);
  if (!mayStore(from, type)) {
    const both = `${types.typeText(type)}, and cannot safely take ${types.typeText(from)}`;
    const advice = adviceFor(from, type).replace(/^./, (letter) => letter.toUpperCase());
    throw invalid(`The column \`${field.name}\` is ${both}. ${advice}.`, at);
  }
  const isNarrowed = from.name === "double" && type.name === "float";
  return isNarrowed
    ? call("stored as float", [operand], at)
    : { kind: "cast", operand, type, safe: false, at };
}

/**
 * A value for a column of times in `unit`, as a timestamp, which a writer puts in that unit.
 * Undefined for a number that is stored as it is.
 */
export function storedAsTime(
  operand: Expression,
  given: Field,
  unit: TimePrecision | undefined,
  at?: Position,
): Expression | undefined {
  const from = sqlTypeOf(given);
  if (from.name === "timestamp") return operand;
  const own = from.name === "bigint" ? unitIn(given.metadata) : undefined;
  const isOtherUnit = own !== undefined && own !== (unit ?? own);
  if (isOtherUnit && own === "ns") {
    const advice = `Round it first, as with date_trunc('millisecond', ${given.name}).`;
    throw invalid(`\`${given.name}\` counts nanoseconds, which the table does not. ${advice}`, at);
  }
  const isDate = from.name === "date" || from.name === "string";
  return isDate || isOtherUnit ? call("stored as time", [operand], at) : undefined;
}

/** Spark's rules for storing, which are stricter than those of CAST. */
function mayStore(from: SqlType, to: SqlType): boolean {
  if (from.name === "array" && to.name === "array") return mayStore(from.element, to.element);
  if (to.name === "string") return !types.isNested(from);
  const areAlike = [types.isNumeric, types.isInstant].some((is) => is(from) && is(to));
  return areAlike || from.name === "void" || from.name === to.name;
}
