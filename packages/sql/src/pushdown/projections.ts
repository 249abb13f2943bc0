// What is asked of a projection once for each condition or column that passes it. A projection may
// have thousands of columns, so each answer is worked out once.
import { oncePer } from "@tsfile-js/core/internal/collections";
import { type Computed, contains, isWindowed, mapChildren, type Typed } from "../plan/resolved.js";

export const hasWindow = oncePer((columns: readonly Computed[]): boolean =>
  columns.some(({ value }) => contains(value, isWindowed)),
);

const valuesById = oncePer(
  (columns: readonly Computed[]): Map<number, Typed> =>
    new Map(columns.map(({ attribute, value }) => [attribute.id, value])),
);

/** The value in terms of what the columns are computed from. */
export function substitute(value: Typed, columns: readonly Computed[]): Typed {
  if (value.kind === "attribute") return valuesById(columns).get(value.id) ?? value;
  return mapChildren(value, (child) => substitute(child, columns));
}
