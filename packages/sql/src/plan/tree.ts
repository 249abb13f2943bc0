// The logical plan: what the parser and the DataFrame build, and what an engine is given.
// Names are not resolved, and nothing here belongs to one engine.
import type { ReadOptions, Source } from "@tsfile-js/core";
import type { Table } from "apache-arrow";
import type { Member, SqlType } from "../types/sql-types.js";
import type { Position } from "./position.js";

/**
 * Integers are bigints, and so are decimals (unscaled), dates (days), timestamps and day-time
 * intervals (microseconds) and year-month intervals (months). FLOAT and DOUBLE are numbers.
 */
export type Constant = null | boolean | number | bigint | string | Uint8Array;

export interface Located {
  readonly at?: Position;
}

export interface Literal extends Located {
  readonly kind: "literal";
  readonly type: SqlType;
  readonly value: Constant;
  /** How Spark spells an interval, which depends on the units it was written in. */
  readonly label?: string;
  /** A timestamp without an offset, whose value is what a clock in the session's zone shows. */
  readonly isLocal?: boolean;
  /**
   * Marks a DOUBLE that came from a JavaScript number. In SQL, the same digits would be a decimal.
   */
  readonly isWritten?: boolean;
}

/** A function or an operator. An operator's name is its lower-case spelling: `+`, `is null`. */
export interface Call extends Located {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  /** Written without parentheses, as `current_date` may be. A column of that name then wins. */
  readonly isBare?: boolean;
  /** A window, or the name of one in the WINDOW clause. */
  readonly over?: WindowSpec | string;
}

export interface Star extends Located {
  readonly kind: "star";
  readonly qualifier?: string;
  readonly except: readonly Expression[];
  /**
   * The changes of `drop`, `withColumnRenamed` and `withColumn`. A name that no column has is
   * ignored by the first two, and added by the last.
   */
  readonly drop?: readonly string[];
  readonly rename?: readonly (readonly [from: string, to: string])[];
  readonly set?: readonly (readonly [name: string, value: Expression])[];
}

export type Expression =
  | Literal
  | Call
  | (Located &
      /** `origin` is the number of the DataFrame that the column was taken from. */
      (
        | { readonly kind: "column"; readonly parts: readonly string[]; readonly origin?: number }
        /** A column by its position, which works whatever its name. */
        | { readonly kind: "ordinal"; readonly index: number }
        | { readonly kind: "member"; readonly operand: Expression; readonly name: string }
        | Star
        | {
            readonly kind: "cast";
            readonly operand: Expression;
            readonly type: SqlType;
            /** TRY_CAST: null in place of an error. */
            readonly safe: boolean;
          }
        | {
            readonly kind: "subquery";
            readonly form: "scalar" | "exists" | "in";
            readonly query: Plan;
            readonly operand?: Expression;
          }
      ));

export interface SortKey<E = Expression> {
  readonly expression: E;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface FrameBound<E = Expression> {
  readonly side: "preceding" | "current" | "following";
  /** Absent for UNBOUNDED and CURRENT ROW. */
  readonly offset?: E;
}

export interface WindowSpec<E = Expression> {
  readonly partitionBy: readonly E[];
  readonly orderBy: readonly SortKey<E>[];
  readonly frame?: {
    readonly unit: "rows" | "range";
    readonly start: FrameBound<E>;
    readonly end: FrameBound<E>;
  };
}

export interface SelectItem {
  readonly expression: Expression;
  readonly alias?: string;
  /** For a generator that gives several columns. */
  readonly aliases?: readonly string[];
}

export interface Grouping {
  readonly keys: readonly Expression[] | "all";
  /** ROLLUP, CUBE and GROUPING SETS, as lists of positions in `keys`. */
  readonly sets?: readonly (readonly number[])[];
}

/** Replaces the nulls in a query's columns. Positions count those from 1. */
export interface Fill extends Located {
  readonly method: "previous" | "linear" | "constant";
  /** The constant. */
  readonly value?: Expression;
  /** How old a previous value may be. */
  readonly bound?: Expression;
  /** Default: the first timestamp or stored time. */
  readonly timeColumn?: number;
  /** A value is taken only from rows that agree in these columns. */
  readonly groups?: readonly number[];
  /** Those to fill. Default: all. */
  readonly columns?: readonly number[];
}

export interface Select extends Located {
  readonly kind: "select";
  readonly input: Plan;
  readonly items: readonly SelectItem[];
  readonly distinct?: boolean;
  readonly groupBy?: Grouping;
  readonly having?: Expression;
  /** A condition on the results of window functions. */
  readonly qualify?: Expression;
  readonly windows?: ReadonlyMap<string, WindowSpec>;
  readonly fill?: Fill;
}

export interface Sort extends Located {
  readonly kind: "sort";
  readonly input: Plan;
  readonly keys: readonly SortKey[];
}

export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** Makes a join take, for each left row, the right row that is nearest in time. */
export interface AsOf {
  /** The comparison of the two times. Default: the last condition of ON. */
  readonly match?: Expression;
  /** How far apart they may be. */
  readonly tolerance?: Expression;
  /** Whether all the right rows at the nearest time match, as in IoTDB, and not just one. */
  readonly keepsTies?: boolean;
  /** Whether the row may lie on either side. `match` is then a `>=`. */
  readonly isNearest?: boolean;
}

export interface Join extends Located {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly on?: Expression;
  readonly using?: readonly string[] | "natural";
  readonly asOf?: AsOf;
  /** Set if the table before JOIN has the alias `asof`, which may be meant as a keyword. */
  readonly asOfAlias?: "used" | "unused";
}

/** The tables of a FROM clause without the alias of the last, if it has one. */
export function withoutLastAlias(plan: Plan): Plan | undefined {
  if (plan.kind === "alias") return plan.name === undefined ? undefined : plan.input;
  if (plan.kind !== "join" || plan.on || plan.using) return undefined;
  const right = withoutLastAlias(plan.right);
  return right && { ...plan, right };
}

export interface SetOperation extends Located {
  readonly kind: "set";
  readonly operator: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly left: Plan;
  readonly right: Plan;
}

export interface Read extends Located {
  readonly kind: "read";
  readonly format: string;
  /** Options as text, the way SQL gives them. */
  readonly options: TextOptions;
  /** Several paths, in place of the option `path`. */
  readonly paths?: readonly string[];
  /** The columns that the user has declared. */
  readonly columns?: readonly Member[];
  /** What `spark.read.tsfile` was given, which text cannot hold. */
  readonly given?: { readonly source: Source; readonly options: ReadOptions };
  /** The name of the session's zone when the action started, for the times in the option `filter`. */
  readonly timeZone?: string;
}

/** A table with a column for each value, and for each of `aggregates` if there are several. */
export interface Pivot extends Located {
  readonly kind: "pivot";
  readonly input: Plan;
  /** Default: the columns that the rest does not use. */
  readonly keys?: readonly SelectItem[];
  readonly column: Expression;
  /** Default: all that the column has, in order. */
  readonly values?: readonly SelectItem[];
  readonly aggregates: readonly SelectItem[];
}

export interface Unpivot extends Located {
  readonly kind: "unpivot";
  readonly input: Plan;
  /** Default: the columns that are not unpivoted. */
  readonly keys?: readonly SelectItem[];
  readonly columns: readonly SelectItem[];
  readonly names: readonly [variable: string, value: string];
  readonly keepsNulls: boolean;
}

export interface LateralView extends Located {
  readonly kind: "lateral view";
  readonly input: Plan;
  readonly generator: Call;
  readonly isOuter: boolean;
  readonly name?: string;
  readonly columns?: readonly string[];
}

/** Where the rows of a cached DataFrame are kept. */
export interface RowCache {
  /** Undefined before the rows are computed, and after they are dropped. */
  readonly rows: Table | undefined;
  /** Computes the rows, unless they are there or no longer wanted. */
  fill(signal: AbortSignal): Promise<void>;
}

/** Views by their lower-case names. */
export type Views = ReadonlyMap<string, Plan>;

export type Plan =
  | Select
  | Sort
  | Join
  | SetOperation
  | Read
  | Pivot
  | Unpivot
  | LateralView
  | (Located &
      (
        | { readonly kind: "table"; readonly name: string; readonly options?: TextOptions }
        | { readonly kind: "range"; readonly bounds: readonly Expression[] }
        /** Rows in memory. */
        | { readonly kind: "local"; readonly table: Table }
        | { readonly kind: "cached"; readonly input: Plan; readonly cache: RowCache }
        /** Marks the columns of a DataFrame, so that `df.col` finds them in a join. */
        | { readonly kind: "origin"; readonly input: Plan; readonly id: number }
        /** One row with no columns is the input of a SELECT without FROM. */
        | { readonly kind: "values"; readonly rows: readonly (readonly Expression[])[] }
        | {
            readonly kind: "alias";
            readonly input: Plan;
            readonly name?: string;
            readonly columns?: readonly string[];
          }
        /** Brings together the rows that agree in the columns at these positions, in their order. */
        | { readonly kind: "cluster"; readonly input: Plan; readonly columns: readonly number[] }
        | { readonly kind: "filter"; readonly input: Plan; readonly condition: Expression }
        | {
            readonly kind: "limit";
            readonly input: Plan;
            readonly limit?: Expression;
            readonly offset?: Expression;
          }
        | {
            readonly kind: "with";
            readonly tables: readonly { readonly name: string; readonly query: Plan }[];
            readonly input: Plan;
          }
        /** The views as they were when `input` was written; replacing one later changes nothing. */
        | { readonly kind: "views"; readonly views: Views; readonly input: Plan }
      ));

export interface CreateView extends Located {
  readonly kind: "create view";
  readonly name: string;
  readonly ifExists: "fail" | "replace" | "keep";
  readonly query: Plan;
  /** For CREATE TABLE ... USING ... AS: the rows to write first. */
  readonly rows?: Plan;
}

export interface Insert extends Located {
  readonly kind: "insert";
  readonly target: Plan;
  readonly columns?: readonly string[];
  readonly overwrites: boolean;
  readonly query: Plan;
}

export type Command =
  | CreateView
  | Insert
  | (Located &
      (
        | { readonly kind: "drop view"; readonly name: string; readonly ifExists: boolean }
        | { readonly kind: "show tables"; readonly pattern?: string }
        | { readonly kind: "describe" | "explain"; readonly query: Plan }
        /** Without a value it shows the setting, and without a key all of them. */
        | { readonly kind: "set"; readonly key?: string; readonly value?: string }
        | { readonly kind: "reset"; readonly key?: string }
      ));

export type Statement = Command | { readonly kind: "query"; readonly query: Plan };

export function integerLiteral(value: number, at?: Position): Literal {
  return { kind: "literal", type: { name: "int" }, value: BigInt(value), at };
}

export function textLiteral(value: string | null, at?: Position): Literal {
  return { kind: "literal", type: { name: "string" }, value, at };
}

export const ALL_COLUMNS: Star = { kind: "star", except: [] };

/** Rewrites the parts of an expression, but not those in a subquery or a window. */
export function mapOperands(
  expression: Expression,
  change: (operand: Expression) => Expression,
): Expression {
  if (expression.kind === "call") {
    const { args, filter } = expression;
    return { ...expression, args: args.map(change), filter: filter && change(filter) };
  }
  const hasOperand = expression.kind === "cast" || expression.kind === "member";
  return hasOperand ? { ...expression, operand: change(expression.operand) } : expression;
}

/** The expression and all its parts. */
export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) mapOperands(part, (operand) => parts[parts.push(operand) - 1]);
  return parts;
}

const SYNONYMS = new Map([
  ["==", "="],
  ["||", "concat"],
  ["regexp", "rlike"],
  ["<<", "shiftleft"],
  [">>", "shiftright"],
]);

export function call(name: string, args: readonly Expression[], at?: Position): Call {
  return { kind: "call", name: SYNONYMS.get(name) ?? name, args, at };
}

export function sameName(a: string | undefined, b: string): boolean {
  return a?.toLowerCase() === b.toLowerCase();
}

/** Of several things whose names equal this one but for case, those that equal it exactly win. */
export function preferExact<T>(
  found: readonly T[],
  name: string,
  nameOf: (one: T) => string,
): readonly T[] {
  const exact = found.filter((one) => nameOf(one) === name);
  return exact.length > 0 ? exact : found;
}

export type TextOptions = readonly (readonly [key: string, value: string])[];
