// The types that Spark's `inferSchema` finds in text.
import { daysOf, microsOf } from "../../types/instants.js";
import * as types from "../../types/sql-types.js";
import type { SqlType } from "../../types/sql-types.js";

const WHOLE = /^[+-]?\d+$/;
const REAL = /^\s*[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|NaN|Inf|Infinity)\s*$/;
const DAY = /^\d{4}-\d\d-\d\d$/;
const MOMENT = /^\d{4}-\d\d?-\d\d?[ T]\d\d?:\d\d?(:\d\d?(\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/;

/** Each of these types can hold the values of the types before it. */
const NUMBERS = ["int", "bigint", "decimal", "double"];

/** The narrowest type that holds a cell and the values of `known`. */
export function widenedBy(cell: string, known: SqlType): SqlType {
  if (known.name === "string") return known;
  const own = typeOfCell(cell);
  if (known.name === "void") return own;
  if (types.isNumeric(own) && types.isNumeric(known)) {
    if (own.name === "decimal" && known.name === "decimal") {
      return own.precision > known.precision ? own : known;
    }
    return NUMBERS.indexOf(own.name) > NUMBERS.indexOf(known.name) ? own : known;
  }
  if (own.name === known.name) return known;
  return types.isInstant(own) && types.isInstant(known) ? types.TIMESTAMP : types.STRING;
}

function typeOfCell(cell: string): SqlType {
  if (WHOLE.test(cell)) {
    if (cell.length < 10) return types.INT;
    const value = BigInt(cell);
    const integer = [types.INT, types.BIGINT].find((type) => types.fitsInteger(value, type));
    const digits = Math.max(String(value).replace("-", "").length, 20);
    return integer ?? (digits <= types.MAX_PRECISION ? types.decimal(digits, 0) : types.DOUBLE);
  }
  if (REAL.test(cell)) return types.DOUBLE;
  if (DAY.test(cell) && daysOf(cell) !== undefined) return types.DATE;
  if (MOMENT.test(cell) && microsOf(cell)) return types.TIMESTAMP;
  return /^(true|false)$/i.test(cell) ? types.BOOLEAN : types.STRING;
}
