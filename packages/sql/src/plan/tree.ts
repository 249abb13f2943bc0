// The logical plan: what the parser and the DataFrame build, and what an engine is given.
// Names are not resolved, and nothing here belongs to one engine.
import type { ReadOptions, Source } from "@tsfile-js/core";
import type { Position } from "./position.js";
import type { SqlType } from "./types.js";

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
}

/** A function or an operator. An operator's name is its lower-case spelling: `+`, `is null`. */
export interface Call extends Located {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  /** A window, or the name of one in the WINDOW clause. */
  readonly over?: WindowSpec | string;
}

export type Expression =
  | Literal
  | Call
  | (Located &
      (
        | { readonly kind: "column"; readonly parts: readonly string[] }
        | {
            readonly kind: "star";
            readonly qualifier?: string;
            readonly except: readonly Expression[];
          }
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
}

export interface Grouping {
  readonly keys: readonly Expression[] | "all";
  /** ROLLUP, CUBE and GROUPING SETS, as lists of positions in `keys`. */
  readonly sets?: readonly (readonly number[])[];
}

export interface Select extends Located {
  readonly kind: "select";
  readonly input: Plan;
  readonly items: readonly SelectItem[];
  readonly distinct?: boolean;
  readonly groupBy?: Grouping;
  readonly having?: Expression;
  readonly windows?: ReadonlyMap<string, WindowSpec>;
}

export interface Sort extends Located {
  readonly kind: "sort";
  readonly input: Plan;
  readonly keys: readonly SortKey[];
}

export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti";

export interface Join extends Located {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly on?: Expression;
  readonly using?: readonly string[] | "natural";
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
  readonly options: readonly (readonly [key: string, value: string])[];
  /** What `spark.read.tsfile` was given, which text cannot hold. */
  readonly given?: { readonly source: Source; readonly options: ReadOptions };
}

/** Views by their lower-case names. */
export type Views = ReadonlyMap<string, Plan>;

export type Plan =
  | Select
  | Sort
  | Join
  | SetOperation
  | Read
  | (Located &
      (
        | { readonly kind: "table"; readonly name: string }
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

export type Command = Located &
  (
    | {
        readonly kind: "create view";
        readonly name: string;
        readonly replace: boolean;
        readonly query: Plan;
      }
    | { readonly kind: "drop view"; readonly name: string; readonly ifExists: boolean }
  );

export type Statement = Command | { readonly kind: "query"; readonly query: Plan };

export function integerLiteral(value: number, at?: Position): Literal {
  return { kind: "literal", type: { name: "int" }, value: BigInt(value), at };
}
