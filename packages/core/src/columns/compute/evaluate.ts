// Turns an expression into a function that computes it for a batch, a whole vector at a time.

import { TsFileError } from "../../base/errors.js";
import type { Arena } from "./arena.js";
import type { Expression, Leaf, Operator } from "./expression.js";
import type { OperationKernel } from "./kernels.js";
import { type Batch, constantVector, selectRows, type Vector } from "./vectors.js";

/**
 * Only the rows in which `live` is true may fail, which keeps a branch that is not taken from
 * failing. Its address is 0 for all rows.
 */
export type Evaluate = (batch: Batch, live: number) => Vector;

const GIVES_LONG = new Set<Operator>(["less", "equal", "truncate", "whole"]);

const OVERFLOW =
  "[ARITHMETIC_OVERFLOW] A result does not fit its type. Cast the operands to a wider one.";

export function overflow(): TsFileError {
  return new TsFileError("QUERY_FAILED", OVERFLOW);
}

export class Evaluator {
  readonly arena: Arena;
  private readonly compileLeaf: (leaf: Leaf) => Evaluate;

  constructor(arena: Arena, compileLeaf: (leaf: Leaf) => Evaluate) {
    this.arena = arena;
    this.compileLeaf = compileLeaf;
  }

  compile(expression: Expression): Evaluate {
    const { arena } = this;
    if (expression.op === "constant") {
      return ({ count }) => constantVector(arena, expression.isDouble, expression.value, count);
    }
    if (!("args" in expression)) return this.compileLeaf(expression);

    const { op } = expression;
    const args = expression.args.map((arg) => this.compile(arg));
    switch (op) {
      case "and":
      case "or":
        return (batch, live) => this.connect(op, args, batch, live);
      case "if":
        return (batch, live) => this.choose(args, batch, live);
      case "not":
        return (batch, live) => {
          const { values, valid } = args[0](batch, live);
          return { isDouble: false, values: this.not(values, batch.count), valid };
        };
      case "is null":
        return (batch, live) => {
          const values = this.not(this.validity(args[0](batch, live), batch.count), batch.count);
          return { isDouble: false, values, valid: 0 };
        };
      default:
        return (batch, live) => this.operate(op, args, batch, live, expression.failure);
    }
  }

  /** The rows in which a condition is true. */
  filter(batch: Batch, condition: Evaluate): Batch {
    const { values, valid } = condition(batch, 0);
    const rows = this.arena.allocate(4 * batch.count);
    const count = this.arena.kernels.listRows(
      this.both(values, valid, batch.count),
      batch.count,
      rows,
    );
    return selectRows(this.arena, batch, rows, count);
  }

  /** The rows in which two masks are true. A mask of 0 is true in all. */
  both(left: number, right: number, count: number): number {
    if (left === 0 || right === 0 || left === right) return left || right;
    const out = this.arena.rows(count);
    this.arena.kernels.and(left, right, count, out);
    return out;
  }

  /** A vector's validity, also if it has no nulls. */
  validity({ valid }: Vector, count: number): number {
    return valid || constantVector(this.arena, false, true, count).values;
  }

  private not(flags: number, count: number): number {
    const out = this.arena.rows(count);
    this.arena.kernels.not(flags, count, out);
    return out;
  }

  private operate(
    op: Operator,
    args: readonly Evaluate[],
    batch: Batch,
    live: number,
    failure = OVERFLOW,
  ): Vector {
    const { count } = batch;
    const left = args[0](batch, live);
    const right = args.length > 1 ? args[1](batch, live) : left;
    const valid = this.both(left.valid, right.valid, count);
    const values = this.arena.rows(count);
    const name = (op + (left.isDouble ? "Doubles" : "Longs")) as OperationKernel;
    const mayFail = this.both(valid, live, count);
    if (!this.arena.kernels[name](left.values, right.values, count, values, mayFail)) {
      throw new TsFileError("QUERY_FAILED", failure);
    }
    return { isDouble: op === "widen" || (left.isDouble && !GIVES_LONG.has(op)), values, valid };
  }

  /** A row stays open until an operand decides it: a false one for AND, a true one for OR. */
  private connect(op: "and" | "or", args: readonly Evaluate[], batch: Batch, live: number): Vector {
    const { count } = batch;
    let open = 0;
    let valid = 0;
    for (const arg of args) {
      const operand = arg(batch, this.both(open, live, count));
      const decides = op === "or" ? operand.values : this.not(operand.values, count);
      open = this.both(open, this.not(this.both(decides, operand.valid, count), count), count);
      valid = this.both(valid, operand.valid, count);
    }
    const decided = this.not(open, count);
    if (valid) {
      const known = this.arena.rows(count);
      this.arena.kernels.or(valid, decided, count, known);
      valid = known;
    }
    return { isDouble: false, values: op === "or" ? decided : open, valid };
  }

  private choose([test, then, otherwise]: readonly Evaluate[], batch: Batch, live: number): Vector {
    const { count } = batch;
    const condition = test(batch, live);
    const flags = this.both(condition.values, condition.valid, count);
    const yes = then(batch, this.both(flags, live, count));
    const no = otherwise(batch, this.both(this.not(flags, count), live, count));
    const pick = (ifTrue: number, ifFalse: number): number => {
      const out = this.arena.rows(count);
      this.arena.kernels.choose(flags, ifTrue, ifFalse, count, out);
      return out;
    };
    const hasNulls = yes.valid !== 0 || no.valid !== 0;
    return {
      isDouble: yes.isDouble,
      values: pick(yes.values, no.values),
      valid: hasNulls ? pick(this.validity(yes, count), this.validity(no, count)) : 0,
    };
  }
}
