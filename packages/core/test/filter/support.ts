import { Column } from "../../src/columns/column.js";
import { TsFileError } from "../../src/base/errors.js";
import { Zone } from "../../src/base/time/zone.js";
import { bindPredicate } from "../../src/columns/filter/bind.js";
import { evaluate } from "../../src/columns/filter/evaluate.js";
import { parsePredicate } from "../../src/columns/filter/parse.js";

export const utf8 = (text) => new TextEncoder().encode(text);
export const scalarOf = (value) => (typeof value === "string" ? utf8(value) : value);

const ARRAYS = {
  BOOLEAN: Uint8Array,
  INT32: Int32Array,
  DATE: Int32Array,
  INT64: BigInt64Array,
  TIMESTAMP: BigInt64Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
};

export function columnOf(type, values) {
  const column = new Column(type);
  for (const value of values) {
    if (value === null) {
      column.appendNulls(1);
    } else if (column.width > 0) {
      column.appendValues(new Uint8Array(ARRAYS[type].of(value).buffer), 1);
    } else {
      const bytes = scalarOf(value);
      column.appendTexts(Int32Array.of(0, bytes.length), bytes);
    }
  }
  return column;
}

export function bind(filter, columns, precision = "ms") {
  const predicate = typeof filter === "string" ? parsePredicate(filter, 500) : filter;
  return bindPredicate(predicate, columns, { timePrecision: precision, timeZone: new Zone("UTC") });
}

/** The values of a column called `x` that a filter keeps. */
export function kept(type, values, filter, precision = "ms") {
  const column = columnOf(type, values);
  const condition = bind(filter, [{ name: "x", type }], precision);
  const mask = evaluate(condition, () => column, 0, values.length);
  return values.filter((_, row) => mask[row] === 1);
}

/** The code and the message of the TsFileError that an action must throw. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof TsFileError) return `${error.code}: ${error.message}`;
    throw error;
  }
  throw new Error("Expected a failure.");
}
