// A stored time is the time column or a TIMESTAMP field of a TsFile or an IoTDB table, read as a
// BIGINT. Its field's metadata tells its unit, and follows it through the plan.
import type { TimePrecision } from "@tsfile-js/core";
import { PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import { isNumeric } from "../types/sql-types.js";
import { type Attribute, outputOf, type Typed } from "./resolved.js";

const TYPE_KEY = "tsfile.type";

/** These functions return a value of their first argument. */
const PICKS_FROM_FIRST = /^(min|max|min_by|max_by|first|last|nth_value|lag|lead|mode|nullif)$/;

/** These return the value of any one argument. */
const PICKS_FROM_ALL = /^(coalesce|greatest|least)$/;

type Marks = Pick<Attribute, "metadata" | "onUseAsDate">;

/** The unit of an integer column with this metadata, if it is a stored time. */
export function unitIn(metadata: Marks["metadata"]): TimePrecision | undefined {
  if (metadata?.get(TYPE_KEY) !== "TIMESTAMP") return undefined;
  const unit = metadata.get(PRECISION_KEY);
  return unit === "us" || unit === "ns" ? unit : "ms";
}

/** Undefined for a value that is no stored time. */
export function unitOf(value: Typed): TimePrecision | undefined {
  return value.type.name === "bigint" ? unitIn(marksOf(value)?.metadata) : undefined;
}

export function metadataFor(unit: TimePrecision): Map<string, string> {
  return new Map([
    [TYPE_KEY, "TIMESTAMP"],
    [PRECISION_KEY, unit],
  ]);
}

/** What a column that holds this value takes over from the columns that it is made of. */
export function marksOf(value: Typed): Marks | undefined {
  if (value.kind === "attribute") return value;
  if (value.kind === "literal") return undefined;
  if (value.kind === "subquery") {
    return value.form === "scalar" ? pickedFrom(outputOf(value.relation)) : undefined;
  }
  if (value.unit) return { metadata: metadataFor(value.unit) };
  if (PICKS_FROM_FIRST.test(value.op)) return pickedFrom(value.args.slice(0, 1));
  return PICKS_FROM_ALL.test(value.op) ? pickedFrom(value.args) : undefined;
}

/** One of several times is still a time in their unit, but no longer the table's time column. */
function pickedFrom(values: readonly Typed[]): Marks | undefined {
  const all = values.map(marksOf);
  const [first] = all;
  const unit = unitIn(first?.metadata);
  if (!first?.metadata || !unit) return undefined;
  if (all.some((marks) => unitIn(marks?.metadata) !== unit)) return undefined;
  const kept = [...first.metadata].filter(([key]) => key === TYPE_KEY || key === PRECISION_KEY);
  return { metadata: new Map(kept), onUseAsDate: first.onUseAsDate };
}

/** Whether the value is a timestamp's count of seconds, which is easily taken for a stored time. */
export function isSeconds(value: Typed): boolean {
  if (value.kind === "attribute") return value.isSeconds ?? false;
  if (value.kind !== "operation" || !isNumeric(value.type)) return false;
  if (value.op === "unix_timestamp" || value.op === "unix_seconds") return true;
  if (value.op !== "cast" && value.op !== "try_cast" && value.op !== "identity") return false;
  return value.args[0].type.name === "timestamp" || isSeconds(value.args[0]);
}
