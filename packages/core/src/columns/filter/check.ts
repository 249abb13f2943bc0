import { TsFileError } from "../../base/errors.js";
import { describeValue, isBytes, isDate, isList, isRecord } from "../../base/options/values.js";
import { suggest } from "../../base/text/suggest.js";
import { DoubleLiteral, TimeLiteral } from "./literals.js";
import type { Literal, Predicate } from "./predicate.js";

/** Filters are walked by recursion, so no limit can be raised past what the stack holds. */
const DEEPEST = 1200;

const FIELDS: Readonly<Record<Predicate["op"], readonly string[]>> = {
  "=": ["column", "value"],
  "!=": ["column", "value"],
  "<": ["column", "value"],
  "<=": ["column", "value"],
  ">": ["column", "value"],
  ">=": ["column", "value"],
  in: ["column", "values"],
  between: ["column", "low", "high"],
  like: ["column", "pattern"],
  "is null": ["column"],
  "is not null": ["column"],
  and: ["operands"],
  or: ["operands"],
  not: ["operand"],
};

export function checkDepth(depth: number, maxDepth: number): void {
  if (depth <= Math.min(maxDepth, DEEPEST)) return;
  const reason =
    maxDepth < DEEPEST
      ? `${maxDepth} levels. Flatten it, or raise limits.expressionDepth.`
      : `${DEEPEST} levels, which is the most that limits.expressionDepth can allow. Flatten it.`;
  throw new TsFileError("LIMIT_EXCEEDED", `The filter is nested deeper than ${reason}`);
}

/** Checks a predicate that untyped code may have made, and returns a copy. */
export function checkPredicate(tree: unknown, maxDepth: number): Predicate {
  function visit(node: unknown, place: string, depth: number): Predicate {
    checkDepth(depth, maxDepth);
    if (!isRecord(node)) throw misfit(place, "a predicate", node);

    const op = operatorOf(node, place);
    if (op === "not") return { op, operand: visit(node.operand, `${place}.operand`, depth + 1) };
    if (op === "and" || op === "or") {
      const operands = listAt(node.operands, `${place}.operands`, (operand, operandPlace) =>
        visit(operand, operandPlace, depth + 1),
      );
      return { op, operands };
    }

    const column = textAt(node.column, `${place}.column`);
    const literal = (field: string): Literal => literalAt(node[field], `${place}.${field}`);
    switch (op) {
      case "is null":
      case "is not null":
        return { op, column };
      case "in":
        return { op, column, values: listAt(node.values, `${place}.values`, literalAt) };
      case "between":
        return { op, column, low: literal("low"), high: literal("high") };
      case "like":
        return { op, column, pattern: textAt(node.pattern, `${place}.pattern`) };
      default:
        return { op, column, value: literal("value") };
    }
  }
  return visit(tree, "filter", 0);
}

/** Also refuses stray fields: to ignore one such as `negated` would select the wrong rows. */
function operatorOf(node: Readonly<Record<string, unknown>>, place: string): Predicate["op"] {
  const operators = Object.keys(FIELDS) as Predicate["op"][];
  const op = operators.find((operator) => operator === node.op);
  if (!op)
    throw misfit(`${place}.op`, `one of ${operators.map(describeValue).join(", ")}`, node.op);

  for (const key of Object.keys(node)) {
    if (key === "op" || node[key] === undefined || FIELDS[op].includes(key)) continue;
    const message = `${place}.${key} is not a field of "${op}". ${suggest(key, FIELDS[op])}`;
    throw new TsFileError("INVALID_FILTER", message);
  }
  return op;
}

function listAt<T>(value: unknown, place: string, check: (item: unknown, place: string) => T): T[] {
  if (!isList(value)) throw misfit(place, "an array", value);
  return Array.from(value, (item, index) => check(item, `${place}[${index}]`));
}

function textAt(value: unknown, place: string): string {
  if (typeof value === "string") return value;
  throw misfit(place, "text", value);
}

function literalAt(value: unknown, place: string): Literal {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (isBytes(value)) return new Uint8Array(value);
  // A session joins parsed text with other filters, and a copy would lose what the text said.
  if (value instanceof TimeLiteral || value instanceof DoubleLiteral) return value as Literal;
  if (isDate(value) && !Number.isNaN(value.getTime())) return new Date(value.getTime());
  throw misfit(place, "a boolean, number, bigint, text, Date, Uint8Array or null", value);
}

function misfit(place: string, expected: string, value: unknown): TsFileError {
  const message = `${place} must be ${expected}, not ${describeValue(value)}.`;
  return new TsFileError("INVALID_FILTER", message);
}
