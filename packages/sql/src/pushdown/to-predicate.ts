import type { Literal, Predicate } from "@tsfile-js/core";
import { oncePer } from "@tsfile-js/core/internal/collections";
import { floorDivide } from "@tsfile-js/core/internal/time";
import { scaleOf } from "../functions/coercion.js";
import { type Attribute, constantValueOf, type Scan, type Typed } from "../plan/resolved.js";
import type { ScanRequest } from "../plan/table-source.js";
import { fitsInteger, integerBits, isIntegral, type SqlType } from "../types/sql-types.js";

type Comparison = keyof typeof MIRRORED;

const MIRRORED = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;
const MILLIS_PER_DAY = 86_400_000;

/** How many microseconds each makes of 1. */
export const EPOCH_FACTORS: Partial<Record<string, bigint>> = {
  timestamp_seconds: 1_000_000n,
  timestamp_millis: 1_000n,
  timestamp_micros: 1n,
};

const AS_PATTERN: Partial<Record<string, (text: string) => string>> = {
  startswith: (text) => `${text}%`,
  endswith: (text) => `%${text}`,
  contains: (text) => `%${text}%`,
};

/** A scan's column within an expression, whose value is that of the column times `factor`. */
interface TestedColumn {
  readonly column: string;
  readonly type: SqlType;
  readonly factor: bigint;
}

type ScanColumn = Scan["columns"][number];

const columnsById = oncePer(
  (columns: Scan["columns"]): Map<number, ScanColumn> =>
    new Map(columns.map((column) => [column.attribute.id, column])),
);

export function columnOf(scan: Scan, { id }: Attribute): ScanColumn | undefined {
  return columnsById(scan.columns).get(id);
}

function allOf(operands: readonly Predicate[]): Predicate | undefined {
  return operands.length > 1 ? { op: "and", operands } : operands.at(0);
}

export function requestOf({ columns, filters, limit, offset }: Scan): ScanRequest {
  return { columns: columns.map(({ field }) => field), filter: allOf(filters), limit, offset };
}

/** A filter that keeps at least the rows that pass the condition. */
export function impliedPredicate(test: Typed, scan: Scan): Predicate | undefined {
  if (test.kind !== "operation" || (test.op !== "and" && test.op !== "or")) {
    return toPredicate(test, scan);
  }
  const operands = test.args.map((arg) => impliedPredicate(arg, scan));
  return test.op === "or"
    ? join("or", operands)
    : allOf(operands.filter((one) => one !== undefined));
}

/** The condition as a source's filter, if that keeps exactly the same rows. */
export function toPredicate(test: Typed, scan: Scan): Predicate | undefined {
  if (test.kind === "attribute") {
    const tested = testedColumnOf(test, scan);
    return tested && { op: "=", column: tested.column, value: true };
  }
  // With no operands, these are TRUE and FALSE.
  if (test.kind === "literal" && typeof test.value === "boolean")
    return { op: test.value ? "and" : "or", operands: [] };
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
  const tested = args.length > 0 ? testedColumnOf(args[0], scan) : undefined;
  if (!tested) return undefined;
  const { column } = tested;
  if (op === "isnull") return { op: "is null", column };
  if (op === "isnotnull") return { op: "is not null", column };
  const values = args.slice(1).map((arg) => constantFor(arg, tested, "="));
  if (!values.every((value) => value !== undefined)) return undefined;
  if (op === "in") return { op, column, values };
  if (op === "<=>")
    return allOf([
      { op: "is not null", column },
      { op: "=", column, value: values[0] },
    ]);

  const [text] = values;
  if (typeof text !== "string") return undefined;
  const pattern = op === "like" ? text : AS_PATTERN[op]?.(text.replace(/[\\%_]/g, "\\$&"));
  return pattern === undefined ? undefined : { op: "like", column, pattern };
}

function join(op: "and" | "or", operands: (Predicate | undefined)[]): Predicate | undefined {
  return operands.every((operand) => operand !== undefined) ? { op, operands } : undefined;
}

function compare(op: Comparison, left: Typed, right: Typed, scan: Scan): Predicate | undefined {
  const tested = testedColumnOf(left, scan);
  const value = tested && constantFor(right, tested, op);
  return tested && value !== undefined ? { op, column: tested.column, value } : undefined;
}

/** Looks through the casts and calls that lose nothing. */
function testedColumnOf(value: Typed, scan: Scan): TestedColumn | undefined {
  if (value.kind === "attribute") {
    const found = columnOf(scan, value);
    return found && { column: found.field.name, type: value.type, factor: 1n };
  }
  if (value.kind !== "operation" || value.args.length !== 1) return undefined;
  const [operand] = value.args;
  const factor =
    value.op === "cast"
      ? castFactor(operand.type, value.type)
      : isIntegral(operand.type)
        ? EPOCH_FACTORS[value.op]
        : undefined;
  const inner = factor === undefined ? undefined : testedColumnOf(operand, scan);
  return inner && factor ? { ...inner, factor: inner.factor * factor } : undefined;
}

function castFactor(from: SqlType, to: SqlType): bigint | undefined {
  if (from.name === "float") return to.name === "double" ? 1n : undefined;
  if (!isIntegral(from)) return undefined;
  if (to.name === "decimal") {
    const hasRoom = 10 ** (to.precision - to.scale) > 2 ** integerBits(from);
    return hasRoom ? 10n ** BigInt(scaleOf(to)) : undefined;
  }
  const widens =
    to.name === "double" ? integerBits(from) <= 32 : integerBits(to) > integerBits(from);
  return widens ? 1n : undefined;
}

/** A value of the column's own type that splits its rows as the constant does. */
function constantFor(
  constant: Typed,
  { type, factor }: TestedColumn,
  op: Comparison,
): Literal | undefined {
  const value = constantValueOf(constant) ?? undefined;
  if (isIntegral(type)) {
    const whole =
      typeof value === "bigint" || typeof value === "number"
        ? wholeBound(value, factor, op)
        : undefined;
    return whole !== undefined && fitsInteger(whole, type) ? whole : undefined;
  }
  if (typeof value === "number") {
    return type.name === "double" || Math.fround(value) === value ? value : undefined;
  }
  if (typeof value !== "bigint") return value;
  const isWhole = type.name === "date" || value % 1000n === 0n;
  const date = new Date(
    type.name === "date" ? Number(value) * MILLIS_PER_DAY : Number(value / 1000n),
  );
  return isWhole && !Number.isNaN(date.getTime()) ? date : undefined;
}

/** Among integers, `> 1.5` is `> 1`, and `>= 1.5` is `>= 2`. */
function wholeBound(value: bigint | number, factor: bigint, op: Comparison): bigint | undefined {
  if (typeof value === "number" && !Number.isFinite(value)) return undefined;
  const floor = typeof value === "number" ? BigInt(Math.floor(value)) : floorDivide(value, factor);
  const isWhole = typeof value === "number" ? Number.isInteger(value) : value % factor === 0n;
  if (isWhole || op === ">" || op === "<=") return floor;
  return op === "=" ? undefined : floor + 1n;
}
