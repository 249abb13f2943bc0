// DuckDB's error for a number that does not fit names neither the user's column nor the type.
import { asDecimal } from "../../functions/coercion.js";
import { attributesIn, type Operation } from "../../plan/resolved.js";
import { castSql } from "./spellings/casts.js";
import { as, when } from "./sql-text.js";
import * as types from "../../types/sql-types.js";

const LONGEST_NAME = 100;

/** Whether it casts a column's numbers to a type that may be too small for some. */
export function isNarrowing({ op, type: to, args }: Operation): boolean {
  if (op === "stored as float") return true;
  if (op !== "cast" || !types.isNumeric(to) || types.isFloating(to)) return false;
  const [operand] = args;
  const from = operand.type;
  // DuckDB takes only constants in some places, and the check would keep it from seeing one.
  if (!types.isNumeric(from) || attributesIn(operand).length === 0) return false;
  if (types.isFloating(from)) return true;
  if (types.isIntegral(from) && types.isIntegral(to)) {
    return types.integerBits(from) > types.integerBits(to);
  }
  const [source, target] = [asDecimal(from), asDecimal(to)];
  const spareDigits = target.precision - target.scale - (source.precision - source.scale);
  // Rounding may add a digit, and an integer type holds only some numbers of its longest length.
  const needsSpare = target.scale < source.scale || types.isIntegral(to);
  return spareDigits < (needsSpare ? 2 : 0);
}

/** The error's words before the value. `column` is the one that is being computed, if any. */
export function overflowText({ type, args }: Operation, column: string | undefined): string {
  const source = args[0].name;
  const target = column === undefined || column === source ? "" : ` for ${quotedName(column)}`;
  const problem = `A value of ${quotedName(source)} does not fit ${types.typeText(type)}${target}.`;
  return `[CAST_OVERFLOW] ${problem} Use a wider type, or try_cast. The value is `;
}

/** `message` is the SQL for the overflow text. */
export function narrowingSql({ op, type, args }: Operation, x: string, message: string): string {
  const from = args[0].type;
  const attempt = op === "cast" ? castSql(x, from, type, true) : `TRY_CAST(${x} AS FLOAT)`;
  // As a decimal, NaN and the infinities are null.
  const isValue =
    type.name === "decimal" && types.isFloating(from) ? `isfinite(${x})` : `${x} IS NOT NULL`;
  const failure = when(isValue, `error(${message} || ${as(x, "VARCHAR")})`);
  return `coalesce(${attempt}, ${failure})`;
}

export function quotedName(name: string): string {
  return `\`${name.slice(0, LONGEST_NAME)}\``;
}
