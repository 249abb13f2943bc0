import type { Literal, Predicate } from "@tsfile-js/core";
import type { Scan, Typed } from "../analysis/resolved.js";
import { fitsInteger, integerBits, isIntegral, type SqlType } from "../plan/types.js";

const MIRRORED = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;
const MILLIS_PER_DAY = 86_400_000;

interface Subject {
  readonly column: string;
  readonly type: SqlType;
}

/** The condition as a source's filter, if that keeps exactly the same rows. */
export function toPredicate(test: Typed, scan: Scan): Predicate | undefined {
  if (test.kind === "attribute") {
    const subject = subjectOf(test, scan);
    return subject && { op: "=", column: subject.column, value: true };
  }
  if (test.kind !== "operation") return undefined;
  const { op, args } = test;
  switch (op) {
    case "and":
    case "or":
      return join(
        op,
        args.map((arg) => toPredicate(arg, scan)),
      );
    case "not": {
      const operand = toPredicate(args[0], scan);
      return operand && { op, operand };
    }
    case "=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      return compare(op, args[0], args[1], scan) ?? compare(MIRRORED[op], args[1], args[0], scan);
    case "between":
      return join("and", [
        compare(">=", args[0], args[1], scan),
        compare("<=", args[2], args[3], scan),
      ]);
    default:
      return testColumn(op, args, scan);
  }
}

function testColumn(op: string, args: readonly Typed[], scan: Scan): Predicate | undefined {
  const subject = args.length > 0 ? subjectOf(args[0], scan) : undefined;
  if (!subject) return undefined;
  const { column, type } = subject;
  if (op === "isnull") return { op: "is null", column };
  if (op === "isnotnull") return { op: "is not null", column };
  const values = args.slice(1).map((arg) => constantFor(arg, type));
  if (!values.every((value) => value !== undefined)) return undefined;
  if (op === "in") return { op, column, values };
  return op === "like" && typeof values[0] === "string"
    ? { op, column, pattern: values[0] }
    : undefined;
}

function join(op: "and" | "or", operands: (Predicate | undefined)[]): Predicate | undefined {
  return operands.every((operand) => operand !== undefined) ? { op, operands } : undefined;
}

function compare(
  op: keyof typeof MIRRORED,
  left: Typed,
  right: Typed,
  scan: Scan,
): Predicate | undefined {
  const subject = subjectOf(left, scan);
  const value = subject && constantFor(right, subject.type);
  return subject && value !== undefined ? { op, column: subject.column, value } : undefined;
}

/** The scan's column that `value` is, seen through casts that lose nothing. */
function subjectOf(value: Typed, scan: Scan): Subject | undefined {
  if (value.kind === "operation" && value.op === "cast") {
    const [from, to] = [value.args[0].type, value.type];
    const widens = isIntegral(from)
      ? integerBits(to) > integerBits(from)
      : from.name === "float" && to.name === "double";
    return widens ? subjectOf(value.args[0], scan) : undefined;
  }
  if (value.kind !== "attribute") return undefined;
  const found = scan.columns.find(({ attribute }) => attribute.id === value.id);
  return found && { column: found.field.name, type: value.type };
}

/** The literal, if the column's own type holds it exactly. */
function constantFor(constant: Typed, type: SqlType): Literal | undefined {
  if (constant.kind !== "literal" || constant.value === null) return undefined;
  const { value } = constant;
  if (typeof value === "number") {
    return type.name === "double" || Math.fround(value) === value ? value : undefined;
  }
  if (typeof value !== "bigint") return value;
  if (type.name === "date") return new Date(Number(value) * MILLIS_PER_DAY);
  if (type.name === "timestamp")
    return value % 1000n === 0n ? new Date(Number(value / 1000n)) : undefined;
  return isIntegral(type) && fitsInteger(value, type) ? value : undefined;
}
