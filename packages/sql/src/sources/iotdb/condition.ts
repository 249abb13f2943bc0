// Filters in IoTDB's SQL, written so that the server keeps exactly the rows that we would.
import type { Comparison, Literal, Predicate } from "@tsfile-js/core";
import { quoteName, quoteText } from "@tsfile-js/core/internal";
import type { Field } from "apache-arrow";
import { hexPairs } from "../../output/spark-text.js";
import { columnsIn } from "../table-source.js";

/** The server has no name for infinity. */
const INFINITY = "1e999";

/** A LIKE pattern that asks only for a start, an end or a part. */
const SIMPLE_PATTERN = /^(%?)((?:\\[\\%_]|[^\\%_])*)(%?)$/;

/** Undefined if the server's answer could differ from ours. */
export function conditionOf(predicate: Predicate, fields: readonly Field[]): string | undefined {
  if (predicate.op === "and") {
    return joined(
      "AND",
      predicate.operands.map((one) => conditionOf(one, fields)),
    );
  }
  // Except in ranges of time, the server may compare integers as doubles.
  const isTimes = readsOnly("TIME", predicate, fields) && isRanges(predicate);
  const isExact = isTimes || !hasLargeInteger(predicate);
  return isExact ? textOf(predicate, fields) : undefined;
}

export function readsOnly(
  category: string,
  predicate: Predicate,
  fields: readonly Field[],
): boolean {
  const names = columnsIn(predicate);
  return fields.every(
    ({ name, metadata }) => !names.includes(name) || metadata.get("category") === category,
  );
}

function isRanges(predicate: Predicate): boolean {
  if (!("operands" in predicate)) return "value" in predicate && predicate.op !== "!=";
  return predicate.operands.length > 0 && predicate.operands.every(isRanges);
}

function hasLargeInteger(predicate: Predicate): boolean {
  if ("operands" in predicate) return predicate.operands.some(hasLargeInteger);
  if ("operand" in predicate) return hasLargeInteger(predicate.operand);
  const values: unknown[] = Object.values(predicate).flat();
  return values.some((value) => typeof value === "bigint" && !Number.isSafeInteger(Number(value)));
}

function textOf(predicate: Predicate, fields: readonly Field[]): string | undefined {
  if ("operands" in predicate) {
    const operands = predicate.operands.map((one) => textOf(one, fields));
    return joined(predicate.op === "and" ? "AND" : "OR", operands);
  }
  if ("operand" in predicate) {
    const operand = textOf(predicate.operand, fields);
    return operand && `NOT (${operand})`;
  }
  const field = fields.find(({ name }) => name === predicate.column);
  if (!field) return undefined;
  switch (predicate.op) {
    case "is null":
    case "is not null":
      return `${quoteName(field.name)} ${predicate.op.toUpperCase()}`;
    case "in":
      return membership(field, predicate.values);
    case "between":
      return joined("AND", [
        comparison(field, ">=", predicate.low),
        comparison(field, "<=", predicate.high),
      ]);
    case "like":
      return likeness(field, predicate.pattern);
    default:
      return comparison(field, predicate.op, predicate.value);
  }
}

export function storedTypeIn(field: Field): string | undefined {
  return field.metadata.get("tsfile.type");
}

export function isReal(field: Field): boolean {
  return storedTypeIn(field) === "FLOAT" || storedTypeIn(field) === "DOUBLE";
}

/** False for NaN, and null for null. */
export function isNumber(field: Field): string {
  return `${rowByRow(field)} <= ${INFINITY}`;
}

/** A sum makes the server test each value. It would otherwise trust statistics that omit NaN. */
function rowByRow({ name }: Field): string {
  return `${quoteName(name)} + 0`;
}

function joined(word: "AND" | "OR", operands: readonly (string | undefined)[]): string | undefined {
  if (operands.includes(undefined)) return undefined;
  if (operands.length === 0) return word === "AND" ? "TRUE" : "FALSE";
  return operands.length === 1 ? operands[0] : `(${operands.join(` ${word} `)})`;
}

function comparison(field: Field, op: Comparison, value: Literal): string | undefined {
  if (op === "!=") {
    const equal = comparison(field, "=", value);
    return equal && `NOT (${equal})`;
  }
  const literal = literalOf(value);
  // The server sorts tags by their UTF-16, which differs from UTF-8 only among these.
  const sortsAlike = typeof value !== "string" || !/[\ud800-\uffff]/.test(value);
  if (literal === undefined || (op !== "=" && !sortsAlike)) return undefined;
  // The server cannot always order booleans.
  if (op !== "=" && typeof value === "boolean") return undefined;
  if (!isReal(field)) return `${quoteName(field.name)} ${op} ${literal}`;

  const test = `${rowByRow(field)} ${op} ${literal}`;
  // The server turns NOT with = into <>, which NaN fails too.
  if (op === "=") return `(${test} AND ${isNumber(field)})`;
  // In Spark, NaN is above every number.
  return op.startsWith(">") ? `(${test} OR NOT (${isNumber(field)}))` : test;
}

function membership(field: Field, values: readonly Literal[]): string | undefined {
  if (isReal(field))
    return joined(
      "OR",
      values.map((value) => comparison(field, "=", value)),
    );
  const literals = values.map(literalOf);
  return literals.includes(undefined)
    ? undefined
    : `${quoteName(field.name)} IN (${literals.join(", ")})`;
}

/** Other patterns stay with us, since the server's `_` may match half of a character. */
function likeness(field: Field, pattern: string): string | undefined {
  const parts = SIMPLE_PATTERN.exec(pattern);
  const text = parts ? literalOf(parts[2].replace(/\\(.)/g, "$1")) : undefined;
  if (!parts || text === undefined) return undefined;
  const [, before, , after] = parts;
  const column = quoteName(field.name);
  if (before && after) return `${column} LIKE ${quoteText(pattern)} ESCAPE '\\'`;
  if (before) return `ends_with(${column}, ${text})`;
  return after ? `starts_with(${column}, ${text})` : `${column} = ${text}`;
}

/** A predicate's values already have the type of their column, and fit it. */
function literalOf(value: Literal): string | undefined {
  if (value === null || Number.isNaN(value)) return undefined;
  if (value instanceof Uint8Array) return `X'${hexPairs(value).join("")}'`;
  if (value instanceof Date) {
    const day = /^[1-9]\d{3}-\d\d-\d\d/.exec(value.toISOString());
    return day ? `CAST('${day[0]}' AS DATE)` : undefined;
  }
  if (typeof value === "string") return /\p{Surrogate}/u.test(value) ? undefined : quoteText(value);
  if (typeof value !== "number") return String(value).toUpperCase();
  // Without a point or an exponent, the server would take it for an integer.
  return String(value)
    .replace("Infinity", INFINITY)
    .replace(/^-?\d+$/, "$&.0");
}
