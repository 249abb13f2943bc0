// Filters in IoTDB's SQL, written so that the server keeps exactly the rows that we would.
import type { Comparison, Literal, Predicate } from "@tsfile-js/core";
import { quoteName, quoteText } from "@tsfile-js/core/internal/text";
import type { Field } from "apache-arrow";
import { categoryOf } from "../../types/arrow-types.js";
import { hexPairs } from "../../types/spark-text.js";
import { isReal } from "./columns.js";
import { isReliable, mustHideTags } from "./safe-filters.js";

interface FilterColumn {
  readonly field: Field;
  /** The column as it is written in IoTDB's SQL. */
  readonly text: string;
}

/** The server has no name for infinity. */
const INFINITY = "1e999";

/** A LIKE pattern that asks only for a start, an end or a part. */
const SIMPLE_PATTERN = /^(%?)((?:\\[\\%_]|[^\\%_])*)(%?)$/;

/** Undefined if the server's answer could differ from ours. */
export function conditionOf(predicate: Predicate, fields: readonly Field[]): string | undefined {
  if (!isReliable(predicate, fields)) return undefined;
  return textOf(predicate, fields, mustHideTags(predicate, fields));
}

/** Wraps a tag in an expression of the same value, so that IoTDB skips its faulty tag lookup. */
export function hiddenTag({ name }: Field): string {
  return `CAST(${quoteName(name)} AS TEXT)`;
}

function textOf(
  predicate: Predicate,
  fields: readonly Field[],
  hidesTags: boolean,
): string | undefined {
  if ("operands" in predicate) {
    const operands = predicate.operands.map((one) => textOf(one, fields, hidesTags));
    return joined(predicate.op === "and" ? "AND" : "OR", operands);
  }
  if ("operand" in predicate) {
    const operand = textOf(predicate.operand, fields, hidesTags);
    return operand && `NOT (${operand})`;
  }
  const field = fields.find(({ name }) => name === predicate.column);
  if (!field) return undefined;
  const isHidden = hidesTags && categoryOf(field) === "TAG";
  const column = { field, text: isHidden ? hiddenTag(field) : quoteName(field.name) };
  switch (predicate.op) {
    case "is null":
    case "is not null":
      return `${column.text} ${predicate.op.toUpperCase()}`;
    case "in":
      return membership(column, predicate.values);
    case "between":
      return joined("AND", [
        comparison(column, ">=", predicate.low),
        comparison(column, "<=", predicate.high),
      ]);
    case "like":
      return likeness(column.text, predicate.pattern);
    default:
      return comparison(column, predicate.op, predicate.value);
  }
}

/** False for NaN, and null for null. */
export function isNumber(field: Field): string {
  return `${rowByRow(field)} <= ${INFINITY}`;
}

/** Arithmetic makes IoTDB test each value. It would otherwise trust statistics that omit NaN. */
function rowByRow({ name }: Field): string {
  return `${quoteName(name)} + 0`;
}

function joined(word: "AND" | "OR", operands: readonly (string | undefined)[]): string | undefined {
  if (operands.includes(undefined)) return undefined;
  if (operands.length === 0) return word === "AND" ? "TRUE" : "FALSE";
  return operands.length === 1 ? operands[0] : `(${operands.join(` ${word} `)})`;
}

function comparison(column: FilterColumn, op: Comparison, value: Literal): string | undefined {
  const { field, text } = column;
  if (op === "!=") {
    const equal = comparison(column, "=", value);
    return equal && `NOT (${equal})`;
  }
  const literal = literalOf(value);
  // IoTDB sorts tags by UTF-16 and we by UTF-8. The orders differ only for these characters.
  const sortsAlike = typeof value !== "string" || !/[\ud800-\uffff]/.test(value);
  if (literal === undefined || (op !== "=" && !sortsAlike)) return undefined;
  // The server cannot always order booleans.
  if (op !== "=" && typeof value === "boolean") return undefined;
  if (!isReal(field)) return `${text} ${op} ${literal}`;

  const test = `${rowByRow(field)} ${op} ${literal}`;
  // The server turns NOT with = into <>, which NaN fails too.
  if (op === "=") return `(${test} AND ${isNumber(field)})`;
  // In Spark, NaN is above every number.
  return op.startsWith(">") ? `(${test} OR NOT (${isNumber(field)}))` : test;
}

function membership(column: FilterColumn, values: readonly Literal[]): string | undefined {
  if (isReal(column.field))
    return joined(
      "OR",
      values.map((value) => comparison(column, "=", value)),
    );
  const literals = values.map(literalOf);
  return literals.includes(undefined) ? undefined : `${column.text} IN (${literals.join(", ")})`;
}

/** Only simple patterns are pushed down, since IoTDB's `_` may match half of a character. */
function likeness(column: string, pattern: string): string | undefined {
  const parts = SIMPLE_PATTERN.exec(pattern);
  const text = parts ? literalOf(parts[2].replace(/\\(.)/g, "$1")) : undefined;
  if (!parts || text === undefined) return undefined;
  const [, before, , after] = parts;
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
