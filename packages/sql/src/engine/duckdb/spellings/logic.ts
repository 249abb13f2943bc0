// Comparisons, Boolean logic and choices between values.
import { caseText, inText } from "../../../functions/logic.js";
import { attributesIn, optionOf, type Typed } from "../../../plan/resolved.js";
import { type DayTimeType, isNested, type SqlType } from "../../../types/sql-types.js";
import { quotedName } from "../narrowing-casts.js";
import { listExtreme, sortKey } from "../ordering.js";
import { when } from "../sql-text.js";
import { castSql } from "./casts.js";
import type { Spelling, Spellings } from "./spelling.js";

const GROUP_SIZE = 200;

function comparing(operator: string): Spelling {
  return (sides, { args }) => keysOf(sides, args).join(` ${operator} `);
}

function keysOf(values: readonly string[], args: readonly Typed[]): string[] {
  return values.map((x, i) => sortKey(x, args[i].type));
}

/** DuckDB's time to plan one AND or OR grows with the square of its operands. */
function joinInGroups(operands: readonly string[], word: string): string {
  if (operands.length <= GROUP_SIZE) return operands.join(` ${word} `);
  const groups: string[] = [];
  for (let start = 0; start < operands.length; start += GROUP_SIZE) {
    const group = joinInGroups(operands.slice(start, start + GROUP_SIZE), word);
    // Mere brackets would be flattened again.
    groups.push(`coalesce(${group}, NULL)`);
  }
  return joinInGroups(groups, word);
}

function extremeOf(which: "min" | "max"): Spelling {
  return (values, { op, type }) =>
    isNested(type)
      ? listExtreme(which, `[${values.join(", ")}]`, type)
      : `${op}(${values.join(", ")})`;
}

const casting: Spelling = ([x], { op, type, args, quote }) => {
  const unit = args.length > 1 ? (optionOf(args[1]) as DayTimeType["unit"]) : undefined;
  const from: SqlType = unit ? { name: "day-time interval", unit } : args[0].type;
  const hasColumn = attributesIn(args[0]).length > 0;
  const origin = (): string => quote(` (a value of ${quotedName(args[0].name)})`);
  return castSql(x, from, type, op === "try_cast", hasColumn ? origin : undefined);
};

export const LOGIC_SQL: Spellings = {
  fail: ([message]) => `error(${message})`,
  ...Object.fromEntries(["=", "<", "<=", ">", ">="].map((op) => [op, comparing(op)])),
  "<=>": comparing("IS NOT DISTINCT FROM"),
  and: (operands) => joinInGroups(operands, "AND"),
  or: (operands) => joinInGroups(operands, "OR"),
  not: ([x]) => `NOT ${x}`,
  isnull: ([x]) => `${x} IS NULL`,
  isnotnull: ([x]) => `${x} IS NOT NULL`,
  in: inText,
  between(values, { args }) {
    const [x, from, y, to] = keysOf(values, args);
    return `${x} >= ${from} AND ${y} <= ${to}`;
  },
  case: caseText,
  greatest: extremeOf("max"),
  least: extremeOf("min"),
  nvl2: ([x, a, b]) => when(`${x} IS NOT NULL`, a, b),
  nullif: ([value, a, b]) => when(`${a} = ${b}`, "NULL", value),
  identity: ([x]) => x,
  refuse: ([message]) => `error('[LIMIT_EXCEEDED] ' || ${message})`,
  "row position": (_, { invoke }) => invoke("row_number", ""),
  cast: casting,
  try_cast: casting,
};
