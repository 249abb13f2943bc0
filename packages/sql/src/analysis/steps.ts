import { literal } from "../functions/coercion.js";
import type { Attribute, Relation, Typed } from "../plan/resolved.js";
import type { SortKey, WindowSpec } from "../plan/tree.js";
import { BIGINT, BOOLEAN } from "../types/sql-types.js";
import { type Context, extend } from "./context.js";
import { apply } from "./resolve-expression.js";
import { windowText } from "./resolve-window.js";

/** Builds a relation that the analysis itself needs, one column or condition after another. */
export class Steps {
  relation: Relation;
  readonly #context: Context;

  constructor(relation: Relation, context: Context) {
    this.relation = relation;
    this.#context = context;
  }

  /** It throws a `Mismatch`. A bigint stands for a literal. */
  readonly call = (name: string, ...args: (Typed | bigint)[]): Typed => {
    const typed = args.map((arg) => (typeof arg === "bigint" ? literal(BIGINT, arg) : arg));
    return apply(name, typed, this.#context);
  };

  allOf(tests: readonly Typed[]): Typed {
    return tests.length > 1 ? this.call("and", ...tests) : (tests.at(0) ?? literal(BOOLEAN, true));
  }

  /** Adds a column for each value. */
  add(...values: readonly Typed[]): Attribute[] {
    const columns = values.map((value) => this.#context.compute(value));
    this.relation = extend(this.relation, columns);
    return columns.map(({ attribute }) => attribute);
  }

  /** Leaves only a new column for each value. */
  select(values: readonly Typed[]): Attribute[] {
    const columns = values.map((value) => this.#context.compute(value));
    this.relation = { kind: "project", input: this.relation, columns };
    return columns.map(({ attribute }) => attribute);
  }

  keep(test: Typed): void {
    this.relation = { kind: "filter", input: this.relation, conditions: [test] };
  }
}

/** The call over the rows up to the current one, or over all of a partition that has no order. */
export function over(
  call: Typed,
  partitionBy: readonly Typed[],
  orderBy: readonly SortKey<Typed>[],
): Typed {
  const end = { side: orderBy.length > 0 ? "current" : "following" } as const;
  const frame = { unit: "rows", start: { side: "preceding" }, end } as const;
  const spec: WindowSpec<Typed> = { partitionBy, orderBy, frame };
  // Only their names tell windows of different directions apart.
  const name = `${call.name} OVER (${windowText(spec, (value) => value.name)})`;
  return call.kind === "operation" ? { ...call, name, over: spec } : call;
}

export function nullsLast<Value extends Typed>(expression: Value): SortKey<Value> {
  return { expression, descending: false, nullsFirst: false };
}
