// No engine takes a window function within another, as some time-series functions have them.
import {
  childrenOf,
  type Computed,
  contains,
  equivalent,
  isWindowed,
  mapChildren,
  type Relation,
  type Typed,
} from "../plan/resolved.js";
import { type Context, extend } from "./context.js";

/** Columns that are added to some rows, so that a later step can use their values. */
export class AddedColumns {
  readonly #rows: Relation;
  readonly #context: Context;
  readonly #columns: Computed[] = [];

  constructor(rows: Relation, context: Context) {
    this.#rows = rows;
    this.#context = context;
  }

  readonly add = (value: Typed): Typed => {
    const known = this.#columns.find((column) => equivalent(column.value, value));
    const column = known ?? this.#context.compute(value);
    if (!known) this.#columns.push(column);
    return column.attribute;
  };

  get relation(): Relation {
    return this.#columns.length > 0 ? extend(this.#rows, this.#columns) : this.#rows;
  }
}

function holdsWindow(value: Typed): boolean {
  return isWindowed(value) && childrenOf(value).some((child) => contains(child, isWindowed));
}

/** A projection, with the inner windows of its columns in a step below it. */
export function projectWindows(
  input: Relation,
  given: readonly Computed[],
  context: Context,
): Relation {
  const below = new AddedColumns(input, context);
  const inner = (value: Typed): Typed =>
    isWindowed(value) ? below.add(value) : mapChildren(value, inner);
  const outer = (value: Typed): Typed => mapChildren(value, isWindowed(value) ? inner : outer);
  const columns = given.map((column) =>
    contains(column.value, holdsWindow) ? { ...column, value: outer(column.value) } : column,
  );
  return { kind: "project", input: below.relation, columns };
}
