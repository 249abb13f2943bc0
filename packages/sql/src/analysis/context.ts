import type { Demand } from "@tsfile-js/core/internal/tasks";
import type { Schema, Table } from "apache-arrow";
import { wrongType } from "../functions/coercion.js";
import type { Definition, QueryClock } from "../functions/definition.js";
import type { Position } from "../plan/position.js";
import {
  type Attribute,
  type Computed,
  outputOf,
  type Relation,
  type Typed,
} from "../plan/resolved.js";
import type { TableSource } from "../plan/table-source.js";
import type { Plan, Read, WindowSpec } from "../plan/tree.js";
import { MAX_DEPTH, tooDeep } from "../syntax/tokens.js";
import { INT } from "../types/sql-types.js";
import type { ScopeColumn, Entry, Outer } from "./scope.js";

/** A resolved plan, and the names that it offers to the query above. */
export interface Resolved {
  readonly relation: Relation;
  readonly columns: readonly ScopeColumn[];
  /**
   * The columns before each of the last projections, latest first. A DataFrame may still filter and
   * sort by them.
   */
  readonly earlier?: readonly (readonly ScopeColumn[])[];
}

/** A view or a WITH table, and the tables that its definition may refer to. */
export interface NamedPlan {
  readonly plan: Plan;
  readonly tables: ReadonlyMap<string, NamedPlan>;
}

/** What an adapter adds to the language. */
export interface Dialect {
  /** By their lower-case names. They win over the usual ones. */
  readonly functions?: ReadonlyMap<string, Definition>;
  /** Gives or refuses a table that is no view and no WITH table. */
  readonly findTable?: (name: string, at: Position | undefined) => Promise<Plan>;
}

/** What a query's answer depends on beside its plan. */
export interface Environment extends Dialect, QueryClock {
  readonly signal: AbortSignal;
  readonly maxDepth?: number | undefined;
  /** Whether the plan is about to be run, and not only looked at. */
  readonly needsRows: boolean;
  /** Whether a cached DataFrame may be computed and kept in this process. */
  readonly keepsCaches: boolean;
  readonly execute: (relation: Relation) => Promise<Table>;
  readonly open: (read: Read, demand?: Demand) => Promise<{ source: TableSource; schema: Schema }>;
}

export interface Context extends Environment {
  readonly tables: ReadonlyMap<string, NamedPlan>;
  readonly outer?: Outer;
  readonly depth: number;
  /** The sources whose stored times the query uses as dates. */
  readonly datedSources: Set<TableSource>;
  /** All that the query uses of the plan at hand, if that is known. */
  readonly demand?: Demand | undefined;
  /** Whether a filter lies above the plan at hand. */
  readonly isFiltered?: boolean;
  /** Gathers the calls of `rand` in the plan at hand. */
  readonly draws?: Set<number>;
  /** Runs a part of the query at once, since the rest of the analysis depends on its rows. */
  readonly evaluate: (plan: Plan, context: Context) => Promise<Table>;
  readonly resolve: (plan: Plan, context: Context) => Promise<Resolved>;
  /** A new attribute, unique in the query. */
  readonly attribute: (like: Omit<Attribute, "kind" | "id">) => Attribute;
  /** A new attribute that holds `value`. */
  readonly compute: (value: Typed, name?: string) => Computed;
}

/** Chains such as `a + b + c` and views of views are deep without the parser seeing it. */
export function deeper(context: Context, at: Position | undefined): Context {
  checkDepth(context, at);
  return { ...context, depth: context.depth + 1 };
}

export function checkDepth(
  { depth, maxDepth = MAX_DEPTH }: Context,
  at: Position | undefined,
): void {
  if (depth >= maxDepth) throw tooDeep(maxDepth, at);
}

/** Maps one item after another, so that the first mistake is the one reported. */
export async function inOrder<T, U>(
  items: readonly T[],
  map: (item: T) => Promise<U>,
): Promise<U[]> {
  const results: U[] = [];
  for (const item of items) results.push(await map(item));
  return results;
}

/** A projection whose columns go by their attributes' names. */
export function project(input: Relation, columns: readonly Computed[]): Resolved {
  return {
    relation: { kind: "project", input, columns },
    columns: columns.map(({ attribute }) => named(attribute)),
  };
}

export function named(attribute: Attribute): ScopeColumn {
  return { name: attribute.name, value: attribute };
}

/** The input with more columns, which the caller gives their names. */
export function extend(input: Relation, added: readonly Computed[]): Relation {
  const kept = outputOf(input).map((attribute) => ({ attribute, value: attribute }));
  return { kind: "project", input, columns: [...kept, ...added] };
}

/** The names that an expression can use at its place in the query. */
export interface Place {
  readonly context: Context;
  readonly columns: readonly ScopeColumn[];
  /** Names that win over the columns, except within an aggregate. */
  readonly preferred?: readonly (readonly Entry[])[];
  /** Names that count when no column matches. */
  readonly aliases?: readonly Entry[];
  readonly windows?: ReadonlyMap<string, WindowSpec>;
}

export function explode(
  input: Relation,
  list: Typed,
  isOuter: boolean,
  context: Context,
): Extract<Relation, { kind: "generate" }> {
  if (list.type.name !== "array") throw wrongType(list, "an array");
  const position = context.attribute({ name: "pos", type: INT, nullable: isOuter });
  const element = context.attribute({ name: "col", type: list.type.element, nullable: true });
  return { kind: "generate", input, list, isOuter, position, element };
}
