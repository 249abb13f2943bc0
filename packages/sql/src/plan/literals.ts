import { TsFileError } from "@tsfile-js/core";
import { describeValue, isBytes, isDate } from "@tsfile-js/core/internal/options";
import type { Constant, Expression } from "./tree.js";
import * as types from "../types/sql-types.js";

/** A value from JavaScript. A whole number is an INT or a BIGINT, as it would be in SQL. */
export function literalOf(value: unknown): Expression {
  const literal = (type: types.SqlType, constant: Constant): Expression => {
    return { kind: "literal", type, value: constant };
  };
  if (value === null) return literal(types.VOID, null);
  if (typeof value === "boolean") return literal(types.BOOLEAN, value);
  if (typeof value === "string") return literal(types.STRING, value);
  if (typeof value === "bigint" && types.fitsInteger(value, types.BIGINT)) {
    return literal(types.BIGINT, value);
  }
  if (typeof value === "number") {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) {
      return { kind: "literal", type: types.DOUBLE, value, isWritten: true };
    }
    const whole = BigInt(value);
    return literal(types.fitsInteger(whole, types.INT) ? types.INT : types.BIGINT, whole);
  }
  if (isDate(value) && !Number.isNaN(value.getTime())) {
    return literal(types.TIMESTAMP, BigInt(value.getTime()) * 1000n);
  }
  if (isBytes(value)) return literal(types.BINARY, Uint8Array.from(value));
  if (Array.isArray(value)) return { kind: "call", name: "array", args: value.map(literalOf) };
  throw new TsFileError("INVALID_OPTION", `${describeValue(value)} cannot be a value in a query.`);
}
