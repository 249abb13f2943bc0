import type { DataType, Scalar } from "../../base/types.js";
import type { Comparison } from "./predicate.js";

/**
 * A filter bound to a table. Columns are positions in the table, constants have their column's
 * type (a DATE is days since 1970), and NOT has been pushed into the leaves. Every leaf but
 * `null` is false on a null, so two-valued logic gives SQL's answer.
 */
export type Condition =
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "and" | "or"; readonly operands: readonly Condition[] }
  | ColumnTest;

export type ColumnTest = { readonly column: number; readonly type: DataType } & (
  | { readonly kind: "null" }
  | { readonly kind: "present" }
  | { readonly kind: "compare"; readonly op: Comparison; readonly value: Scalar }
  | { readonly kind: "in"; readonly negated: boolean; readonly values: readonly Scalar[] }
  | {
      readonly kind: "like";
      readonly negated: boolean;
      /** Tests the UTF-8 text from `start` to `end`. */
      matches(bytes: Uint8Array, start: number, end: number): boolean;
    }
);

export const TRUE: Condition = { kind: "constant", value: true };
export const FALSE: Condition = { kind: "constant", value: false };
