// BETWEEN, nullif and an alias each use one expression in several places. Nested,
// they let a short text stand for a tree that no later step could walk to its end.
import { childrenOf, type Typed } from "../plan/resolved.js";

const MOST_PARTS = 100_000;

/**
 * An expression can double with each projection that it is pushed through, so pushdown stops at
 * this size.
 */
export const MOST_GROWN_PARTS = 5000;

const counted = new WeakMap<Typed, number>();

export function isTooComplex(value: Typed): boolean {
  return countParts(value) > MOST_PARTS;
}

/** A part counts wherever it is used. Literals do not, so that a list for IN may be long. */
export function countParts(value: Typed): number {
  if (value.kind === "literal") return 0;
  if (value.kind === "attribute") return 1;
  const count =
    counted.get(value) ?? childrenOf(value).reduce((sum, child) => sum + countParts(child), 1);
  counted.set(value, count);
  return count;
}
