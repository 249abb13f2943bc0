// A simple CASE and LIKE ANY stand for one test of their operand for each value. Nested, they
// multiply, and the analysis would resolve every copy.
import { type Position, tooComplex } from "../plan/position.js";
import type { Expression } from "../plan/tree.js";

const MOST_REPEATED_CALLS = 10_000;

export function checkRepeats(operand: Expression, uses: number, at: Position): void {
  if ((uses - 1) * countCalls(operand) > MOST_REPEATED_CALLS) throw tooComplex(at);
}

/** It loops and does not recurse, since a chain such as `a + b + c` may be of any depth here. */
function countCalls(root: Expression): number {
  let count = 0;
  const pending = [root];
  for (let next; count <= MOST_REPEATED_CALLS && (next = pending.pop());) {
    if (next.kind === "call") for (const arg of next.args) pending.push(arg);
    else if (next.kind === "cast" || next.kind === "member") pending.push(next.operand);
    else continue;
    count++;
  }
  return count;
}
