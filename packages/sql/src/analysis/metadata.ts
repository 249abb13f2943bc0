import { PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import type { Typed } from "../plan/resolved.js";

const TYPE_KEY = "tsfile.type";

/** These functions return a value of their first argument, so their result keeps its metadata. */
const PICKS_A_VALUE = /^(min|max|min_by|max_by|first|last|nth_value|lag|lead|mode)$/;

/** The field metadata of a column that holds this value. */
export function metadataOf(value: Typed): Map<string, string> | undefined {
  if (value.kind === "attribute") return value.metadata;
  if (value.kind !== "operation" || !PICKS_A_VALUE.test(value.op)) return undefined;
  const source = metadataOf(value.args[0]);
  if (source?.get(TYPE_KEY) !== "TIMESTAMP") return undefined;
  // It is still a time in the same unit, but no longer the table's time column.
  return new Map([...source].filter(([key]) => key === TYPE_KEY || key === PRECISION_KEY));
}
