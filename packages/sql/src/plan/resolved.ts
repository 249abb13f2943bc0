// The plan after analysis: every name is an attribute with a number, and every value has a type.
// Its operations mean what Spark's functions mean. How to spell them is up to each engine.
import type { Predicate, TimePrecision } from "@tsfile-js/core";
import type { Zone } from "@tsfile-js/core/internal/time";
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import type { Field } from "apache-arrow";
import { isNumeric, type SqlType, typeText } from "../types/sql-types.js";
import type { TableSource } from "./table-source.js";
import type { Constant, JoinType, Literal, SetOperation, SortKey, WindowSpec } from "./tree.js";

interface Described {
  readonly type: SqlType;
  readonly nullable: boolean;
  /** The text that Spark shows for it, and names its column by. */
  readonly name: string;
}

export interface Attribute extends Described {
  readonly kind: "attribute";
  readonly id: number;
  readonly metadata?: Map<string, string>;
  /** For a stored time: tells its source that the query relies on its unit. */
  readonly onUseAsDate?: () => void;
  /** Set if it holds a timestamp's count of seconds. */
  readonly isSeconds?: boolean;
  /** Lets `df.col()` find it: the DataFrames that have it, its name in each, and their depth. */
  readonly origins?: readonly { id: number; name: string; depth: number }[];
}

export interface TypedLiteral extends Described, Pick<Literal, "isLocal" | "isWritten"> {
  readonly kind: "literal";
  readonly value: Constant;
  /** Set for an argument that must stay a literal, such as a pattern or a unit. */
  readonly isOption?: boolean;
  /** Set if a CAST in the query made it. Spark's rules for literals then do not apply. */
  readonly isCast?: boolean;
}

/** An operation's value for constant arguments that are not null. Undefined if it might fail. */
export type Fold = (values: readonly Constant[]) => Constant | undefined;

export interface Operation extends Described {
  readonly kind: "operation";
  /** The operator or function. Synonyms have one name, so `mean` is `avg` here. */
  readonly op: string;
  readonly role: "scalar" | "aggregate" | "window";
  /** They have been cast to the types that the operation works on. */
  readonly args: readonly Typed[];
  readonly fold?: Fold;
  /** Set for a user's function: gives its result for one row's arguments. */
  readonly callback?: (row: readonly PlainValue[]) => PlainValue;
  /** A time window changes only at multiples of so many microseconds. */
  readonly period?: bigint;
  /** Set if it gives a stored time in this unit. */
  readonly unit?: TimePrecision;
  /** Tells the calls of `rand` apart. Copies of one call within an expression give one number. */
  readonly draw?: number;
  readonly ignoreNulls?: boolean;
  readonly distinct?: boolean;
  readonly filter?: Typed;
  readonly over?: WindowSpec<Typed>;
}

export interface Subquery extends Described {
  readonly kind: "subquery";
  readonly form: "scalar" | "exists" | "in";
  readonly relation: Relation;
  /** The left side of IN, if any, then the outer attributes that the subquery reads. */
  readonly args: readonly Typed[];
}

export type Typed = Attribute | TypedLiteral | Operation | Subquery;

export interface Computed {
  readonly attribute: Attribute;
  readonly value: Typed;
}

export interface Scan {
  readonly kind: "scan";
  readonly source: TableSource;
  /** All of the source's fields. Only those in `columns` are read. */
  readonly fields: readonly Field[];
  readonly columns: readonly { readonly attribute: Attribute; readonly field: Field }[];
  readonly filters: readonly Predicate[];
  readonly limit?: number;
  readonly offset?: number;
  /** Set if the source computes its columns: what it does, as lines for `explain`. */
  readonly computes?: readonly string[];
  /** The session's time zone, which decides where a day starts. */
  readonly zone: Zone;
}

export type Relation =
  | Scan
  | {
      readonly kind: "values";
      readonly output: readonly Attribute[];
      readonly rows: readonly (readonly Typed[])[];
    }
  | { readonly kind: "project"; readonly input: Relation; readonly columns: readonly Computed[] }
  | { readonly kind: "filter"; readonly input: Relation; readonly conditions: readonly Typed[] }
  | {
      readonly kind: "aggregate";
      readonly input: Relation;
      readonly keys: readonly Computed[];
      readonly sets?: readonly (readonly number[])[];
      readonly columns: readonly Computed[];
    }
  /** A row for each element of a list. An outer one keeps the rows whose list has none. */
  | {
      readonly kind: "generate";
      readonly input: Relation;
      readonly list: Typed;
      readonly isOuter: boolean;
      readonly position: Attribute;
      readonly element: Attribute;
    }
  | { readonly kind: "distinct"; readonly input: Relation }
  | {
      readonly kind: "sort";
      readonly input: Relation;
      readonly keys: readonly SortKey<Attribute>[];
      /** Whether rows with equal keys must keep their order. */
      readonly isStable?: boolean;
    }
  | {
      readonly kind: "limit";
      readonly input: Relation;
      readonly limit?: number;
      readonly offset: number;
    }
  | {
      readonly kind: "join";
      readonly type: JoinType;
      readonly left: Relation;
      readonly right: Relation;
      readonly on: Typed;
      /**
       * Makes a left join take only one row: the nearest that passes this inequality. Both it and
       * the equalities of `on` compare an attribute of the left side with one of the right.
       */
      readonly match?: Operation;
    }
  /** Both sides are projections; the result has the left one's attributes. */
  | (Pick<SetOperation, "kind" | "operator" | "all"> & {
      readonly left: Relation;
      readonly right: Relation;
    });

export function outputOf(relation: Relation): readonly Attribute[] {
  switch (relation.kind) {
    case "values":
      return relation.output;
    case "scan":
    case "project":
      return relation.columns.map((column) => column.attribute);
    case "aggregate":
      return [...relation.keys, ...relation.columns].map((column) => column.attribute);
    case "join":
      if (relation.type === "semi" || relation.type === "anti") return outputOf(relation.left);
      return [...outputOf(relation.left), ...outputOf(relation.right)];
    case "set":
      return outputOf(relation.left);
    case "generate":
      return [...outputOf(relation.input), relation.position, relation.element];
    default:
      return outputOf(relation.input);
  }
}

export function childrenOf(value: Typed): readonly Typed[] {
  if (value.kind === "subquery") return value.args;
  if (value.kind !== "operation") return [];
  const { partitionBy = [], orderBy = [] } = value.over ?? {};
  const filter = value.filter ? [value.filter] : [];
  return [...value.args, ...filter, ...partitionBy, ...orderBy.map((key) => key.expression)];
}

export function mapChildren(value: Typed, change: (child: Typed) => Typed): Typed {
  if (value.kind === "subquery") return { ...value, args: value.args.map(change) };
  if (value.kind !== "operation") return value;
  const over = value.over && {
    ...value.over,
    partitionBy: value.over.partitionBy.map(change),
    orderBy: value.over.orderBy.map((key) => ({ ...key, expression: change(key.expression) })),
  };
  const filter = value.filter && change(value.filter);
  return { ...value, args: mapArguments(value.args, change), filter, over };
}

/** BETWEEN and nullif hold their first operand twice. Mapped twice, it would double at each level. */
export function mapArguments<T>(args: readonly Typed[], change: (arg: Typed) => T): T[] {
  if (args.length === 0) return [];
  const first = change(args[0]);
  return args.map((arg) => (arg === args[0] ? first : change(arg)));
}

export function contains(value: Typed, test: (part: Typed) => boolean): boolean {
  return test(value) || childrenOf(value).some((child) => contains(child, test));
}

export function attributesIn(value: Typed): Attribute[] {
  return value.kind === "attribute" ? [value] : childrenOf(value).flatMap(attributesIn);
}

export function conjunctsOf(test: Typed): Typed[] {
  return test.kind === "operation" && test.op === "and" ? test.args.flatMap(conjunctsOf) : [test];
}

export function isAggregate(value: Typed): boolean {
  return value.kind === "operation" && value.role === "aggregate" && !value.over;
}

export function isWindowed(value: Typed): boolean {
  return value.kind === "operation" && value.over !== undefined;
}

export function isRandom(value: Typed): boolean {
  return value.kind === "operation" && value.op === "rand";
}

/** The value of an argument that the analysis has made an option. */
export function optionOf(value: Typed): Constant {
  if (value.kind !== "literal") throw new Error(`The option ${value.name} is no literal.`);
  return value.value;
}

export function textOptionOf(value: Typed): string | null {
  return optionOf(value) as string | null;
}

/** Whether two expressions compute the same thing, however their names were written. */
export function equivalent(a: Typed, b: Typed): boolean {
  if (a === b) return true;
  if (a.kind === "attribute") return b.kind === "attribute" && a.id === b.id;
  if (typeText(a.type) !== typeText(b.type)) return false;
  if (a.kind === "literal") {
    if (b.kind !== "literal" || !a.isLocal !== !b.isLocal) return false;
    const { value } = a;
    return value instanceof Uint8Array
      ? String(value) === String(b.value)
      : Object.is(value, b.value);
  }
  if (a.kind !== "operation" || b.kind !== "operation") return false;
  if (a.op !== b.op || !a.distinct !== !b.distinct || a.args.length !== b.args.length) return false;
  if (!a.ignoreNulls !== !b.ignoreNulls) return false;
  if ((a.over ?? b.over) && a.name !== b.name) return false;
  const [left, right] = [childrenOf(a), childrenOf(b)];
  if (left.length !== right.length) return false;
  if (left.every((child, i) => equivalent(child, right[i]))) return true;
  const commutes = (a.op === "+" || a.op === "*") && isNumeric(a.type);
  return commutes && equivalent(left[0], right[1]) && equivalent(left[1], right[0]);
}

/** Undefined unless it is made of literals, and can be computed here. */
export function constantValueOf(value: Typed): Constant | undefined {
  if (value.kind === "literal") return value.isLocal ? undefined : value.value;
  if (value.kind !== "operation" || !value.fold) return undefined;
  const args = value.args.map(constantValueOf);
  return args.every((arg) => arg !== undefined && arg !== null) ? value.fold(args) : undefined;
}
