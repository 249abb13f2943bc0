export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** A constant in a filter. Text and `Date` also stand for times and dates. */
export type Literal = boolean | number | bigint | string | Date | Uint8Array | null;

/** A row filter with SQL's logic: a row is kept when the result is true, not false or unknown. */
export type Predicate =
  | { readonly op: Comparison; readonly column: string; readonly value: Literal }
  | { readonly op: "in"; readonly column: string; readonly values: readonly Literal[] }
  | {
      readonly op: "between";
      readonly column: string;
      readonly low: Literal;
      readonly high: Literal;
    }
  /** `%` matches any text and `_` one character; a backslash escapes them. */
  | { readonly op: "like"; readonly column: string; readonly pattern: string }
  | { readonly op: "is null" | "is not null"; readonly column: string }
  | { readonly op: "and" | "or"; readonly operands: readonly Predicate[] }
  | { readonly op: "not"; readonly operand: Predicate };

export function columnsTestedBy(predicate: Predicate): string[] {
  if ("operands" in predicate) return predicate.operands.flatMap(columnsTestedBy);
  return "operand" in predicate ? columnsTestedBy(predicate.operand) : [predicate.column];
}

export function literalsOf(test: Predicate): readonly Literal[] {
  if (test.op === "in") return test.values;
  if (test.op === "between") return [test.low, test.high];
  return "value" in test ? [test.value] : [];
}

/** A session passes the name of its zone among the read options, for the times in `filter`. */
export const FILTER_ZONE = Symbol("filter zone");

export interface WithFilterZone {
  readonly [FILTER_ZONE]?: string | undefined;
}
