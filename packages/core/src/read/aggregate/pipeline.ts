// What a task computes from its rows, as plain data. The steps run in the order of the fields.

import type { DataType } from "../../base/types.js";
import type { AggregateFunction, ResultPart } from "../../columns/compute/accumulators.js";
import { type Expression, leavesOf } from "../../columns/compute/expression.js";
import type { WindowFunction } from "../../columns/compute/windows.js";
import type { TableQuery } from "../table/query.js";

export interface Pipeline {
  /** A condition beside the read's own filter. */
  readonly where?: Expression | undefined;
  /**
   * The rows that agree in these labels pass through one task together, which windows and
   * quantiles need.
   */
  readonly partitionBy?: readonly string[] | undefined;
  readonly windows?: readonly WindowFunction[] | undefined;
  /** A condition that is tested after the windows. */
  readonly having?: Expression | undefined;
  /** The first columns of the result. Those of `result` follow. */
  readonly labels: readonly string[];
  readonly result: RowsResult | GroupsResult;
}

export interface RowsResult {
  readonly kind: "rows";
  readonly columns: readonly { readonly value: Expression; readonly type: DataType }[];
  readonly top?: Top | undefined;
}

/** Lets a task leave out rows that cannot be among the first in some order. It may keep more. */
export interface Top {
  readonly count: number;
  readonly key: Expression;
  readonly isDescending: boolean;
  readonly nullsFirst: boolean;
  /** Whether nothing else decides the order, so that the earlier of two equal rows comes first. */
  readonly isOnlyKey: boolean;
  /** Whether the first rows of each device are wanted, and not those of the table. */
  readonly isPerDevice: boolean;
}

/** Partial aggregates by the labels and the keys. A group can have several rows in the result. */
export interface GroupsResult {
  readonly kind: "groups";
  /** The result does not hold them. An aggregate `any` gives one back. */
  readonly keys: readonly Expression[];
  readonly columns: readonly PartialAggregate[];
  /** Whether no group has rows of two device sets, so that the groups come in the order of rows. */
  readonly keepsOrder: boolean;
}

export interface PartialAggregate {
  readonly name: AggregateFunction;
  readonly args: readonly Expression[];
  readonly part?: ResultPart | undefined;
  /** A sum of longs is a BLOB of sixteen bytes. */
  readonly type: DataType;
}

export function expressionsOf({ where, windows = [], having, result }: Pipeline): Expression[] {
  const ofResult =
    result.kind === "groups"
      ? [...result.keys, ...result.columns.flatMap(({ args }) => args)]
      : [...result.columns.map(({ value }) => value), result.top?.key];
  const all = [where, ...windows.map(({ argument }) => argument), having, ...ofResult];
  return all.filter((expression) => expression !== undefined);
}

/** The names of the table's columns that the expressions read. */
export function columnsIn(expressions: readonly Expression[]): string[] {
  const leaves = expressions.flatMap(leavesOf);
  return [...new Set(leaves.flatMap((leaf) => (leaf.op === "column" ? [leaf.name] : [])))];
}

export function resultTypes(
  { labels, result }: Pipeline,
  { layout, types }: TableQuery,
): DataType[] {
  const ofLabels = labels.map(
    (name) => types[layout.columns.findIndex((one) => one.name === name)],
  );
  return [...ofLabels, ...result.columns.map(({ type }) => type)];
}
