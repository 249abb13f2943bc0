import { literalOf } from "../../plan/literals.js";
import type { FrameBound, WindowSpec as Spec } from "../../plan/tree.js";
import { type Columns, expressionOf, sortKeyOf, SPEC } from "./column.js";

/** Before the current row if negative, and after it if positive. */
type Offset = number | bigint;

/** The rows that a window function sees. Start one from `Window`. */
export class WindowSpec {
  readonly [SPEC]: Spec;

  constructor(spec: Spec) {
    this[SPEC] = spec;
  }

  partitionBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...this[SPEC], partitionBy: columns.flat().map(expressionOf) });
  }

  orderBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...this[SPEC], orderBy: columns.flat().map(sortKeyOf) });
  }

  rowsBetween(start: Offset, end: Offset): WindowSpec {
    return this.#framed("rows", start, end);
  }

  /** The offsets are distances along the one number that the window is ordered by. */
  rangeBetween(start: Offset, end: Offset): WindowSpec {
    return this.#framed("range", start, end);
  }

  #framed(unit: "rows" | "range", start: Offset, end: Offset): WindowSpec {
    return new WindowSpec({
      ...this[SPEC],
      frame: { unit, start: boundOf(start), end: boundOf(end) },
    });
  }
}

function boundOf(offset: Offset): FrameBound {
  if (Number(offset) === 0) return { side: "current" };
  const size = offset < 0 ? -offset : offset;
  const side = offset < 0 ? "preceding" : "following";
  return { side, offset: size === Infinity ? undefined : literalOf(size) };
}

export const Window = Object.assign(new WindowSpec({ partitionBy: [], orderBy: [] }), {
  unboundedPreceding: -Infinity,
  currentRow: 0,
  unboundedFollowing: Infinity,
} as const);
