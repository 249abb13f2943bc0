// Building blocks of DuckDB's SQL. Users' text never passes through here.
import type { Zone } from "@tsfile-js/core/internal/time";
import { type SqlType, typeText } from "../../types/sql-types.js";
import { nestedTooDeep } from "./nesting.js";

/** Intervals are kept as plain counts of microseconds or months. */
const STORED_AS: Partial<Record<SqlType["name"], string>> = {
  void: "INTEGER",
  int: "INTEGER",
  string: "VARCHAR",
  binary: "BLOB",
  "day-time interval": "BIGINT",
  "year-month interval": "INTEGER",
};

export function duckType(type: SqlType): string {
  if (type.name === "array") return `${duckType(type.element)}[]`;
  if (type.name !== "struct") return STORED_AS[type.name] ?? typeText(type);
  return `STRUCT(${type.members.map((member, i) => `f${i} ${duckType(member.type)}`).join(", ")})`;
}

/** A struct. Its members are named by position, so that no user's name is ever parsed. */
export function pack(members: readonly string[]): string {
  return `struct_pack(${members.map((member, i) => `f${i} := ${member}`).join(", ")})`;
}

export function member(struct: string, index: number): string {
  return `struct_extract(${struct}, 'f${index}')`;
}

/** DuckDB's time to plan a lambda doubles with each one around it, and is minutes beyond this. */
const DEEPEST_LAMBDA = 24;

let lambdas = 0;
let openLambdas = 0;

/** `body` gets the name of an element. Each name is new, since lambdas can nest. */
export function each(
  list: string,
  body: (element: string) => string,
  name = "list_transform",
): string {
  if (openLambdas === DEEPEST_LAMBDA) throw nestedTooDeep(DEEPEST_LAMBDA, "converted");
  const element = `e${lambdas++}`;
  openLambdas++;
  try {
    return `${name}(${list}, lambda ${element}: ${body(element)})`;
  } finally {
    openLambdas--;
  }
}

// Timestamps are kept in UTC. These marks stand for a shift to or from the session's zone, and
// generateSql replaces them once the whole query is written.
export const TO_LOCAL = "to_local(";
export const FROM_LOCAL = "from_local(";

export function toLocal(timestamp: string): string {
  return `${TO_LOCAL}${timestamp})`;
}

export function fromLocal(timestamp: string): string {
  return `${FROM_LOCAL}${timestamp})`;
}

/**
 * The start of a call that takes a timestamp to or from a zone's clocks. `name` is the SQL for the
 * zone's name. The macros are in worker/main.ts.
 */
export function shiftedSql(direction: "to" | "from", { fixed }: Zone, name: string): string {
  if (fixed === undefined) return `${direction}_zone(${name}, `;
  return fixed === 0 ? "(" : `shifted(${direction === "to" ? fixed : -fixed}, `;
}

export function as(sql: string, type: SqlType | string): string {
  return `CAST(${sql} AS ${typeof type === "string" ? type : duckType(type)})`;
}

export function when(test: string, then: string, otherwise = "NULL"): string {
  return `(CASE WHEN ${test} THEN ${then} ELSE ${otherwise} END)`;
}

/** Fails the query with one of Spark's error classes, or with UNSUPPORTED. `value` and `ending` are SQL. */
export function raise(
  errorClass: string,
  message: string,
  value?: string,
  ending?: string,
): string {
  const shown = value && `left(${as(value, "VARCHAR")}, 100)`;
  const parts = [`'[${errorClass}] ${message}'`, shown, ending].filter((part) => !!part);
  return `error(${parts.join(" || ")})`;
}

/** A decimal times ten to the power of `digits`, as an integer. */
export function scaledUp(sql: string, scale: number, digits: number): string {
  const unscaled = scale === 0 ? sql : `replace(${as(sql, "VARCHAR")}, '.', '')`;
  return `(${as(unscaled, "HUGEINT")} * ${as(`'1${"0".repeat(digits - scale)}'`, "HUGEINT")})`;
}

/** The decimal whose unscaled value is the quotient of two integers, rounded half up. */
export function decimalQuotient(top: string, bottom: string, scale: number): string {
  const size = `((2 * abs(${top}) + abs(${bottom})) // (2 * abs(${bottom})))`;
  return scaledDown(`${size} * sign(${top}) * sign(${bottom})`, scale);
}

/** The decimal that has this unscaled value. */
export function scaledDown(sql: string, scale: number): string {
  return `(${as(sql, "DECIMAL(38,0)")} * ${as(`'1e-${scale}'`, `DECIMAL(38,${scale})`)})`;
}

export function floorDivision(sql: string, divisor: number): string {
  return `(${sql} // ${divisor} - ${as(`${sql} % ${divisor} < 0`, "INTEGER")})`;
}
