import type { Field } from "apache-arrow";
import { invalid, type Position } from "../plan/position.js";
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
    throw invalid(`The column \`${field.name}\` is ${both}. Add a CAST.`, at);
  }
  const isNarrowed = from.name === "double" && type.name === "float";
  return isNarrowed
    ? call("stored as float", [operand], at)
    : { kind: "cast", operand, type, safe: false, at };
}

/** Spark's rules for storing, which are stricter than those of CAST. */
function mayStore(from: SqlType, to: SqlType): boolean {
  if (from.name === "array" && to.name === "array") return mayStore(from.element, to.element);
  if (to.name === "string") return !types.isNested(from);
  const areAlike = [types.isNumeric, types.isInstant].some((is) => is(from) && is(to));
  return areAlike || from.name === "void" || from.name === to.name;
}
