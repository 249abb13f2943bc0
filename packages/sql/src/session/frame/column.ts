import { TsFileError } from "@tsfile-js/core";
import { describeValue } from "@tsfile-js/core/internal/options";
import { literalOf } from "../../plan/literals.js";
import {
  call,
  type Expression,
  type SelectItem,
  type SortKey,
  type WindowSpec as Spec,
} from "../../plan/tree.js";
import { parseWhole } from "../../syntax/parse-statement.js";
import { parseType } from "../../syntax/parse-type.js";
import { checkName, referenceTo } from "./names.js";

/** A string here is a column's name. */
export type ColumnOrName = Column | string;

/** A string here is a value. */
export type ColumnOrValue = Column | null | boolean | number | bigint | string | Date | Uint8Array;

interface Parts extends SelectItem {
  readonly order?: Omit<SortKey, "expression">;
}

/** Holds a window for `over`. */
export const SPEC = Symbol("spec");

/** An expression over a DataFrame's columns. Make one with `col`, `lit`, `expr` or a function. */
export class Column {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  static partsOf(column: unknown): Parts {
    if (column instanceof Column) return column.#parts;
    if (typeof column === "string") return { expression: referenceTo(column) };
    const advice = typeof column === "boolean" ? ' Compare with a method: col("a").gt(1).' : "";
    const message = `A Column or a name is needed, not ${describeValue(column)}.${advice}`;
    throw new TsFileError("INVALID_OPTION", message);
  }

  /** Several names are for a function that gives several columns, such as `posexplode`. */
  alias(name: string, ...more: string[]): Column {
    const { expression } = this.#parts;
    const names = [name, ...more].map(checkName);
    return new Column(
      more.length > 0 ? { expression, aliases: names } : { expression, alias: name },
    );
  }

  as(name: string, ...more: string[]): Column {
    return this.alias(name, ...more);
  }

  /** To a type as SQL spells it. A value that does not fit is an error. */
  cast(type: string): Column {
    return this.#cast(type, false);
  }

  /** A value that does not fit becomes null. */
  try_cast(type: string): Column {
    return this.#cast(type, true);
  }

  equalTo(other: ColumnOrValue): Column {
    return this.#call("=", other);
  }

  eq(other: ColumnOrValue): Column {
    return this.equalTo(other);
  }

  notEqual(other: ColumnOrValue): Column {
    return this.equalTo(other).not();
  }

  /** True also if both are null. */
  eqNullSafe(other: ColumnOrValue): Column {
    return this.#call("<=>", other);
  }

  gt(other: ColumnOrValue): Column {
    return this.#call(">", other);
  }

  geq(other: ColumnOrValue): Column {
    return this.#call(">=", other);
  }

  lt(other: ColumnOrValue): Column {
    return this.#call("<", other);
  }

  leq(other: ColumnOrValue): Column {
    return this.#call("<=", other);
  }

  and(other: ColumnOrValue): Column {
    return this.#call("and", other);
  }

  or(other: ColumnOrValue): Column {
    return this.#call("or", other);
  }

  plus(other: ColumnOrValue): Column {
    return this.#call("+", other);
  }

  minus(other: ColumnOrValue): Column {
    return this.#call("-", other);
  }

  multiply(other: ColumnOrValue): Column {
    return this.#call("*", other);
  }

  divide(other: ColumnOrValue): Column {
    return this.#call("/", other);
  }

  mod(other: ColumnOrValue): Column {
    return this.#call("%", other);
  }

  contains(other: ColumnOrValue): Column {
    return this.#call("contains", other);
  }

  startsWith(other: ColumnOrValue): Column {
    return this.#call("startswith", other);
  }

  endsWith(other: ColumnOrValue): Column {
    return this.#call("endswith", other);
  }

  not(): Column {
    return this.#call("not");
  }

  isNull(): Column {
    return this.#call("isnull");
  }

  isNotNull(): Column {
    return this.#call("isnotnull");
  }

  isNaN(): Column {
    return this.#call("isnan");
  }

  like(pattern: string): Column {
    return this.#call("like", pattern);
  }

  ilike(pattern: string): Column {
    return this.#call("ilike", pattern);
  }

  rlike(pattern: string): Column {
    return this.#call("rlike", pattern);
  }

  isin(...values: (ColumnOrValue | readonly ColumnOrValue[])[]): Column {
    const all = values.flat();
    return all.length > 0 ? this.#call("in", ...all) : new Column({ expression: literalOf(false) });
  }

  /** Includes both ends. */
  between(low: ColumnOrValue, high: ColumnOrValue): Column {
    return this.geq(low).and(this.leq(high));
  }

  /** Counts from 1. */
  substr(start: Column | number, length: Column | number): Column {
    return this.#call("substr", start, length);
  }

  getField(name: string): Column {
    return new Column({ expression: { kind: "member", operand: this.#parts.expression, name } });
  }

  /** Counts from 0. */
  getItem(index: Column | number): Column {
    return this.#call("[]", index);
  }

  when(condition: Column, value: ColumnOrValue): Column {
    return this.#continueCase("when", [expressionOf(condition), valueOf(value)]);
  }

  otherwise(value: ColumnOrValue): Column {
    return this.#continueCase("otherwise", [valueOf(value)]);
  }

  /** Without a window, all rows are one. */
  over(window?: { readonly [SPEC]: Spec }): Column {
    const { expression } = this.#parts;
    if (expression.kind !== "call") {
      throw new TsFileError(
        "INVALID_OPTION",
        "over() must come right after an aggregate or a window function.",
      );
    }
    const over = window ? window[SPEC] : { partitionBy: [], orderBy: [] };
    return new Column({ ...this.#parts, expression: { ...expression, over } });
  }

  asc(): Column {
    return this.#sorted({ descending: false, nullsFirst: true });
  }

  desc(): Column {
    return this.#sorted({ descending: true, nullsFirst: false });
  }

  asc_nulls_first(): Column {
    return this.#sorted({ descending: false, nullsFirst: true });
  }

  asc_nulls_last(): Column {
    return this.#sorted({ descending: false, nullsFirst: false });
  }

  desc_nulls_first(): Column {
    return this.#sorted({ descending: true, nullsFirst: true });
  }

  desc_nulls_last(): Column {
    return this.#sorted({ descending: true, nullsFirst: false });
  }

  #sorted(order: Parts["order"]): Column {
    return new Column({ expression: this.#parts.expression, order });
  }

  #call(name: string, ...others: ColumnOrValue[]): Column {
    const operands = [this.#parts.expression, ...others.map(valueOf)];
    // One flat call, so that a long chain of conditions does not count as deep.
    const joins = name === "and" || name === "or";
    const args = operands.flatMap((one) =>
      joins && one.kind === "call" && one.name === name ? one.args : one,
    );
    return new Column({ expression: call(name, args) });
  }

  #cast(text: string, safe: boolean): Column {
    const { expression: operand, alias } = this.#parts;
    const type = parseWhole(text, parseType);
    return new Column({ expression: { kind: "cast", operand, type, safe }, alias });
  }

  #continueCase(method: string, more: readonly Expression[]): Column {
    const { expression } = this.#parts;
    if (
      expression.kind !== "call" ||
      expression.name !== "case" ||
      expression.args.length % 2 === 1
    ) {
      throw new TsFileError("INVALID_OPTION", `${method}() must come right after when().`);
    }
    return new Column({ expression: call("case", [...expression.args, ...more]) });
  }
}

export function itemOf(column: ColumnOrName): SelectItem {
  return Column.partsOf(column);
}

export function expressionOf(column: ColumnOrName): Expression {
  return Column.partsOf(column).expression;
}

export function valueOf(value: ColumnOrValue): Expression {
  return value instanceof Column ? expressionOf(value) : literalOf(value);
}

export function sortKeyOf(column: ColumnOrName): SortKey {
  const { expression, order = { descending: false, nullsFirst: true } } = Column.partsOf(column);
  return { expression, ...order };
}

/** Columns may be given one by one, or as an array. */
export type Columns = (ColumnOrName | readonly ColumnOrName[])[];
