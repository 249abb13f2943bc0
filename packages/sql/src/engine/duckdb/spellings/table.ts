import { AGGREGATE_SQL } from "./aggregates.js";
import { ARITHMETIC_SQL } from "./arithmetic.js";
import { ARRAY_SQL } from "./arrays.js";
import { LOGIC_SQL } from "./logic.js";
import { MATH_SQL } from "./math.js";
import { PATTERN_SQL } from "./patterns.js";
import { calling, type Spelling, type Writing } from "./spelling.js";
import { TEXT_SQL } from "./text.js";
import { TIME_SQL } from "./time.js";
import { TIME_ARITHMETIC_SQL } from "./time-arithmetic.js";
import { TIME_TEXT_SQL } from "./time-text.js";

const GROUPS = [
  LOGIC_SQL,
  ARITHMETIC_SQL,
  MATH_SQL,
  TEXT_SQL,
  PATTERN_SQL,
  TIME_SQL,
  TIME_ARITHMETIC_SQL,
  TIME_TEXT_SQL,
  ARRAY_SQL,
  AGGREGATE_SQL,
];

const SPELLINGS = new Map<string, Spelling>(GROUPS.flatMap((group) => Object.entries(group)));

/** An operation needs a spelling only if DuckDB's function of its name is missing or differs. */
export function spell(sql: readonly string[], operation: Writing): string {
  const spelling = SPELLINGS.get(operation.op) ?? calling(operation.op);
  return spelling(sql, operation);
}
