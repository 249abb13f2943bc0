// Spark's rules for bringing values to one type, with ANSI mode on.
import { formatDecimal } from "@tsfile-js/core/internal/text";
import type { Zone } from "@tsfile-js/core/internal/time";
import type { Typed, TypedLiteral } from "../plan/resolved.js";
import type { Constant } from "../plan/tree.js";
import { daysOf, fromLocal, isBeyondSpark, MICROS_PER_DAY, microsOf } from "../types/instants.js";
import { dateText, floatText, hexPairs, timestampText } from "../types/spark-text.js";
import type { DecimalType, SqlType } from "../types/sql-types.js";
import { fromStoredTime, onOneClock } from "./stored-times.js";
import * as types from "../types/sql-types.js";

/** A fault in a call's arguments. The analyzer adds the call's name and position. */
export class Mismatch extends Error {
  readonly code: "INVALID_SQL" | "UNSUPPORTED";

  constructor(reason: string, code: Mismatch["code"] = "INVALID_SQL") {
    super(reason);
    this.code = code;
  }
}

const INTEGER_DIGITS: Record<number, number> = { 8: 3, 16: 5, 32: 10, 64: 20 };

export function literal(type: SqlType, value: Constant): TypedLiteral {
  return { kind: "literal", type, value, nullable: value === null, name: literalName(type, value) };
}

/** An argument that says how an operation works, such as a pattern. Engines rely on its value. */
export function option(type: SqlType, value: Constant): TypedLiteral {
  return { ...literal(type, value), isOption: true };
}

function literalName(type: SqlType, value: Constant): string {
  if (value === null) return "NULL";
  if (value instanceof Uint8Array) return `X'${hexPairs(value).join("")}'`;
  if (typeof value === "number") return floatText(value, type.name === "float");
  if (typeof value !== "bigint") return String(value);
  if (type.name === "date") return `DATE '${dateText(Number(value))}'`;
  if (type.name === "timestamp") return `TIMESTAMP '${timestampText(value * 1000n)}'`;
  return formatDecimal(value, scaleOf(type));
}

export function scaleOf(type: SqlType): number {
  return type.name === "decimal" ? type.scale : 0;
}

export function asDecimal(type: SqlType): DecimalType {
  return type.name === "decimal" ? type : types.decimal(INTEGER_DIGITS[types.integerBits(type)], 0);
}

/** The narrowest type that holds both, if there is one. */
export function commonType(a: SqlType, b: SqlType): SqlType | undefined {
  if (types.sameType(a, b) || b.name === "void") return a;
  if (a.name === "void") return b;
  if (types.isNested(a) || types.isNested(b)) return commonNestedType(a, b);
  if (b.name === "string") return commonType(b, a);
  if (a.name === "string") {
    if (types.isNumeric(b)) return types.isIntegral(b) ? types.BIGINT : types.DOUBLE;
    return types.isInterval(b) ? undefined : b;
  }
  if (types.isInstant(a) && types.isInstant(b)) return types.TIMESTAMP;
  if (!types.isNumeric(a) || !types.isNumeric(b)) return undefined;
  if (types.isFloating(a) || types.isFloating(b)) return types.DOUBLE;
  if (types.isIntegral(a) && types.isIntegral(b)) {
    return types.integerBits(a) > types.integerBits(b) ? a : b;
  }
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), types.MAX_PRECISION - whole);
  return types.decimal(whole + scale, scale);
}

function commonNestedType(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.name === "array" && b.name === "array") {
    const element = commonType(a.element, b.element);
    return element && types.arrayOf(element);
  }
  if (a.name !== "struct" || b.name !== "struct") return undefined;
  if (a.members.length !== b.members.length) return undefined;
  const members = a.members.flatMap(({ name, type: own }, index) => {
    const type = commonType(own, b.members[index].type);
    return type ? [{ name, type }] : [];
  });
  return members.length === a.members.length ? types.structOf(members) : undefined;
}

/** Casts all the values to their common type. */
export function unify(given: readonly Typed[]): Typed[] {
  const values = onOneClock(given);
  let type = types.VOID;
  for (const value of values) {
    const wider = commonType(type, value.type);
    if (!wider) {
      const both = `${types.typeText(type)} and ${types.typeText(value.type)}`;
      throw new Mismatch(`${both} have no common type; ${adviceFor(type, value.type)}`);
    }
    type = wider;
  }
  const isDays = ({ type: own }: Typed): boolean => "unit" in own && own.unit === "day";
  const hasHours = values.some((one) => one.type.name === "day-time interval" && !isDays(one));
  // Both are stored as microseconds, so only the name of the type changes.
  const finer = { name: "day-time interval", unit: "second" } as const;
  return values.map((value) =>
    hasHours && isDays(value) ? { ...value, type: finer } : cast(value, type),
  );
}

/** A cast between a timestamp and a number counts seconds, which is seldom what is meant. */
export function adviceFor(a: SqlType, b: SqlType): string {
  const isTimeAndNumber = [a, b].some(types.isInstant) && [a, b].some(types.isNumeric);
  return isTimeAndNumber
    ? "name the number's unit, as with timestamp_millis or unix_millis"
    : "add a CAST";
}

/** Like `unify`, but a decimal literal compared with a FLOAT is first rounded to FLOAT. */
export function unifyCompared(values: readonly Typed[]): Typed[] {
  if (!values.some((value) => value.type.name === "float")) return unify(values);
  const isDecimalLiteral = (value: Typed): boolean =>
    value.kind === "literal" && (value.type.name === "decimal" || value.isWritten === true);
  return unify(values.map((value) => (isDecimalLiteral(value) ? cast(value, types.FLOAT) : value)));
}

/** The cast that a function's parameter applies by itself. */
export function coerce(given: Typed, to: SqlType): Typed {
  const value = types.isInstant(to) ? fromStoredTime(given) : given;
  const from = value.type;
  const isAllowed =
    types.sameType(from, to) ||
    ["void", "string"].includes(from.name) ||
    (to.name === "string" && !types.isNested(from)) ||
    (types.isNumeric(from) && types.isNumeric(to)) ||
    (types.isInstant(from) && types.isInstant(to));
  if (!isAllowed) throw wrongType(value, types.typeText(to));
  return cast(value, to);
}

/** A number of any type. Text and NULL count as DOUBLE. */
export function numeric(value: Typed): Typed {
  if (types.isInterval(value.type)) throw new Mismatch("an interval here", "UNSUPPORTED");
  return types.isNumeric(value.type) ? value : coerce(value, types.DOUBLE);
}

export function condition(value: Typed): Typed {
  if (!["boolean", "void"].includes(value.type.name)) throw wrongType(value, "BOOLEAN");
  return cast(value, types.BOOLEAN);
}

export function wrongType(value: Typed, wanted: string): Mismatch {
  return new Mismatch(`${value.name} is ${types.typeText(value.type)} where ${wanted} is needed`);
}

/** Keeps the value's name, as Spark's implicit casts do. */
export function cast(given: Typed, type: SqlType, safe = false): Typed {
  if (types.sameType(given.type, type)) return given;
  // Spark casts no number to a date, so this has no other meaning to keep.
  const value = type.name === "date" ? fromStoredTime(given) : given;
  const { name } = value;
  const folded = value.kind === "literal" ? fold(value, type) : undefined;
  if (folded !== undefined) return { ...literal(type, folded), name };
  const instant = value.kind === "literal" && type.name === "timestamp" && instantOf(value, safe);
  if (instant) return { ...literal(type, instant.value), name, isLocal: instant.isLocal };

  if (!canCast(value.type, type, safe)) {
    const what = `a cast from ${types.typeText(value.type)} to ${types.typeText(type)}`;
    throw new Mismatch(what, "UNSUPPORTED");
  }
  const mayFail =
    value.type.name === "string" || (types.isFloating(value.type) && !types.isFloating(type));
  // The unit that an interval is counted in may not survive in its type as the plan is rewritten.
  const unit = "unit" in value.type ? value.type.unit : undefined;
  return {
    kind: "operation",
    op: safe ? "try_cast" : "cast",
    role: "scalar",
    args: unit ? [value, option(types.STRING, unit)] : [value],
    fold: ([constant]) => fold(literal(value.type, constant), type),
    type,
    name,
    nullable: value.nullable || safe || mayFail,
  };
}

function canCast(from: SqlType, to: SqlType, safe: boolean): boolean {
  if (types.sameType(from, to) || from.name === "void") return true;
  switch (from.name) {
    case "array":
      if (to.name === "array") return canCast(from.element, to.element, safe);
      return to.name === "string" && canCast(from.element, to, safe);
    case "struct":
      if (to.name === "string") return from.members.every(({ type }) => canCast(type, to, safe));
      if (to.name !== "struct" || from.members.length !== to.members.length) return false;
      return from.members.every(({ type }, i) => canCast(type, to.members[i].type, safe));
    case "string":
      return types.isNumeric(to) || types.isInstant(to) || ["binary", "boolean"].includes(to.name);
    case "day-time interval":
      return from.unit !== undefined && types.isIntegral(to);
    case "year-month interval":
      return false;
    case "binary":
      return to.name === "string";
    case "boolean":
      return to.name === "string" || types.isNumeric(to);
    case "date":
      return to.name === "string" || to.name === "timestamp";
    case "timestamp":
      return ["string", "date"].includes(to.name) || types.isIntegral(to) || types.isFloating(to);
    default:
      if (to.name === "timestamp") return !safe;
      return types.isNumeric(to) || ["string", "boolean"].includes(to.name);
  }
}

/** Casts the constants that filters are made of, so that those can reach a scan. */
function fold({ type: from, value }: TypedLiteral, to: SqlType): Constant | undefined {
  if (value === null) return null;
  if (typeof value === "string" && to.name === "date") return daysOf(value);
  if (typeof value === "string" && types.isIntegral(to) && /^-?\d+$/.test(value)) {
    return types.fitsInteger(BigInt(value), to) ? BigInt(value) : undefined;
  }
  if (typeof value === "number" && to.name === "float") return Math.fround(value);
  if (typeof value === "number" && to.name === "double") return value;
  if (typeof value !== "bigint") return undefined;
  if (types.isNumeric(from) && types.isFloating(to)) {
    const number = Number(formatDecimal(value, scaleOf(from)));
    return to.name === "float" ? Math.fround(number) : number;
  }
  if (to.name === "decimal" && types.isNumeric(from) && to.scale >= scaleOf(from)) {
    const unscaled = value * 10n ** BigInt(to.scale - scaleOf(from));
    return String(unscaled).replace("-", "").length <= to.precision ? unscaled : undefined;
  }
  const isExact = types.isIntegral(from) && types.isIntegral(to) && types.fitsInteger(value, to);
  return isExact ? value : undefined;
}

function instantOf({ type, value }: TypedLiteral, safe: boolean): ReturnType<typeof microsOf> {
  if (typeof value === "string") return safe && isBeyondSpark(value) ? undefined : microsOf(value);
  const isDate = type.name === "date" && typeof value === "bigint";
  return isDate ? { value: value * MICROS_PER_DAY, isLocal: true } : undefined;
}

/** Gives a timestamp that was written without an offset its instant. */
export function inZone(value: Typed, zone: Zone): Typed {
  if (value.kind !== "literal" || !value.isLocal) return value;
  return { ...value, value: fromLocal(value.value as bigint, zone), isLocal: false };
}
