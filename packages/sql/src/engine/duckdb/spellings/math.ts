import { scaleOf } from "../../../functions/coercion.js";
import { optionOf } from "../../../plan/resolved.js";
import { DOUBLE } from "../../../types/sql-types.js";
import { as, raise, when } from "../sql-text.js";
import { calling, type Spelling, type Spellings } from "./spelling.js";
import * as types from "../../../types/sql-types.js";

const NAN = as("'nan'", DOUBLE);

const logarithm: Spelling = ([x], { op }) => when(`${x} > 0`, `${op}(${x})`);

/** DuckDB fails on an infinity, where Spark gives NaN. */
const periodic: Spelling = ([x], { op }) => when(`isinf(${x})`, NAN, `${op}(${x})`);

/** DuckDB fails beyond -1 and 1, where Spark gives NaN. */
const arc: Spelling = ([x], { op }) => when(`abs(${x}) > 1`, NAN, `${op}(${x})`);

const toWhole: Spelling = ([x], { op, args: [{ type }] }) => {
  if (type.name === "decimal") return `${op}(${x})`;
  if (type.name === "bigint") return x;
  const failure = raise("ARITHMETIC_OVERFLOW", "This does not fit a BIGINT: ", x);
  const whole = `coalesce(TRY_CAST(${op}(${x}) AS BIGINT), ${failure})`;
  return when(`isnan(${x})`, "0", when(`${x} IS NOT NULL`, whole));
};

/** With more places, a FLOAT result could suffer from being rounded to a double first. */
const MOST_QUICK_PLACES = 12;

const round: Spelling = ([x], { args: [{ type }, places] }) => {
  const digits = Number(optionOf(places));
  if (!types.isFloating(type))
    return `round(${as(x, types.decimal(38, scaleOf(type)))}, ${digits})`;
  // Spark rounds the number's shortest text: 1.005 becomes 1.01, though it is stored below that.
  const exact = as(as(as(x, DOUBLE), "VARCHAR"), `DECIMAL(38,${Math.max(digits, 0)})`);
  const whole = as(as(`trunc(${as(x, DOUBLE)})`, "VARCHAR"), "DECIMAL(38,0)");
  const rounded = as(as(digits < 0 ? `round(${whole}, ${digits})` : exact, "VARCHAR"), type);
  const tiny = `abs(${x}) < 1e${-digits - 1}`;
  const byText = when(tiny, "0", when(`abs(${x}) < 1e${17 - Math.min(digits, 0)}`, rounded, x));
  if (digits < 0 || digits > MOST_QUICK_PLACES) return byText;

  // Text is slow. Below 1e12, the scaled number is within 0.0003 of its scaled text, so away from
  // a tie both round to the same integer. Adding zero turns -0 into 0.
  const scaled = `(${as(x, DOUBLE)} * 1e${digits})`;
  const isClear = `abs(${scaled}) < 1e12 AND abs(${scaled} - round(${scaled})) < 0.499`;
  return when(isClear, `round(${scaled}) / 1e${digits} + 0`, byText);
};

/** A tie goes to the even neighbour. As in `round`, it is a tie in the number's shortest text. */
const bround: Spelling = (sql, operation) => {
  const { type, args } = operation;
  const scale = args[0].type.name === "decimal" ? args[0].type.scale : 18;
  const exact = (x: string): string => `TRY_CAST(${as(x, "VARCHAR")} AS DECIMAL(38,${scale}))`;
  const step = exact(`'1e${-Number(optionOf(args[1]))}'`);
  const x = exact(types.isFloating(type) ? as(sql[0], DOUBLE) : sql[0]);
  const rest = `(${x} % (2 * ${step}))`;
  const lower = as(as(`${x} - ${rest}`, "VARCHAR"), type);
  return when(`2 * abs(${rest}) = ${step}`, lower, as(round(sql, operation), type));
};

/** Scaled by a power of two where the squares would leave the range of a double. */
function hypotenuse([a, b]: readonly string[]): string {
  const longer = `greatest(abs(${a}), abs(${b}))`;
  const scale = when(
    `${longer} > 1e150`,
    "pow(2, 600)",
    when(`${longer} < 1e-150`, "pow(2, -600)", "1"),
  );
  return `${scale} * sqrt(pow(${a} / ${scale}, 2) + pow(${b} / ${scale}, 2))`;
}

/** Java multiplies for a square, and C's `pow` can differ from that in the last digit. */
const power: Spelling = ([a, b]) => {
  const general = when(`abs(${a}) = 1 AND NOT isfinite(${b})`, NAN, `pow(${a}, ${b})`);
  return when(`${b} = 2`, `${a} * ${a}`, general);
};

export const MATH_SQL: Spellings = {
  round,
  bround,
  rint: ([x]) => when(`abs(${x}) < 4e15`, `round_even(${x}, 0)`, x),
  floor: toWhole,
  ceil: toWhole,
  sqrt: ([x]) => when(`${x} < 0`, NAN, `sqrt(${x})`),
  pow: power,
  ln: logarithm,
  log10: logarithm,
  log2: ([x]) => when(`${x} > 0`, `ln(${x}) / ln(2)`),
  log(values) {
    const logarithms = values.toReversed().map((x) => `ln(${x})`);
    return when(values.map((x) => `${x} > 0`).join(" AND "), logarithms.join(" / "));
  },
  sin: periodic,
  cos: periodic,
  tan: periodic,
  asin: arc,
  acos: arc,
  // As in Spark, adding zero turns -0 into 0.
  atan2: ([y, x]) => `atan2(${y} + 0, ${x} + 0)`,
  hypot: hypotenuse,
  signum: ([x]) => when(`isnan(${x}) OR ${x} = 0`, x, `sign(${x})`),
  e: () => "exp(1)",
  rand: calling("random"),
  isnan: ([x]) => `coalesce(isnan(${x}), false)`,
  nanvl: ([a, b]) => when(`isnan(${a})`, b, a),
  width_bucket([x, from, to, count]) {
    const below = `floor(${count} * (${x} - ${from}) / (${to} - ${from}))`;
    // The 1 is added to an integer, since a large double would not change.
    const full = when(`${below} >= ${count}`, count, as(`greatest(${below}, -1)`, types.BIGINT));
    const isCount = `${count} > 0 AND ${count} < ${2n ** 63n - 1n}`;
    return when(
      `${isCount} AND ${from} <> ${to} AND isfinite(${from} + ${to}) AND NOT isnan(${x})`,
      `${full} + 1`,
    );
  },
};
