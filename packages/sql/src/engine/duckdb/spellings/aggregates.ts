import { scaleOf } from "../../../functions/coercion.js";
import { BIGINT, DOUBLE, INT, isNested } from "../../../types/sql-types.js";
import { sortKey, withoutNulls } from "../ordering.js";
import { as, decimalQuotient, each, pack, scaledUp, when } from "../sql-text.js";
import type { Spelling, Spellings } from "./spelling.js";

const average: Spelling = ([x], { type, args, invoke }) => {
  if (type.name === "double") return invoke("avg", x);
  const sum = invoke("sum", x);
  const top = type.name === "decimal" ? scaledUp(sum, scaleOf(args[0].type), type.scale) : sum;
  return decimalQuotient(top, invoke("count", x), scaleOf(type));
};

const extreme: Spelling = ([x], { op, type, invoke }) =>
  isNested(type) ? invoke(`arg_${op}`, `${x}, ${sortKey(x, type)}`) : invoke(op, x);

/** DuckDB's `min_by` and `max_by` pass over null values; Spark's do not. */
function extremeBy(name: string): Spelling {
  return ([x, key], { args, invoke }) => invoke(name, `${x}, ${sortKey(key, args[1].type)}`);
}

const grouping: Spelling = (keys) => `grouping(${keys.join(", ")})`;

/**
 * Null for NaN and the infinities, on which DuckDB's statistics fail where Spark's give NaN. With
 * isfinite here, thousands of columns would be slow to plan: a column that is named twice drops out
 * of DuckDB's hash of an expression, so that all their calls would collide.
 */
function finite(x: string): string {
  return when(`${x} - ${x} = 0`, x);
}

const spread: Spelling = ([x], { op, invoke }) => {
  const fewest = op.endsWith("_samp") ? 2 : 1;
  return when(
    `${invoke("count", x)} >= ${fewest} AND NOT ${invoke("bool_and", `isfinite(${x})`)}`,
    as("'nan'", DOUBLE),
    invoke(op, finite(x)),
  );
};

/** Spark gives null where `x` does not vary, and for `corr` also where `y` does not. */
const regression: Spelling = ([y, x], { op, invoke }) => {
  const [finiteY, finiteX] = [finite(y), finite(x)];
  const spreads = [invoke("regr_sxx", `${y}, ${finiteX}`)];
  if (op === "corr") spreads.push(invoke("regr_sxx", `${x}, ${finiteY}`));
  const varies = spreads.map((one) => `${one} <> 0`).join(" AND ");
  const pairs = invoke("regr_count", `${y}, ${x}`);
  const lacks = (pair: string): string => `${invoke("regr_count", pair)} < ${pairs}`;
  const hasOddValue = lacks(`${finiteY}, ${finiteX}`);
  const hasOddSpread =
    op === "corr" ? `${pairs} > 1 AND ${hasOddValue}` : lacks(`${y}, ${finiteX}`);
  const nan = as("'nan'", DOUBLE);
  const result = when(hasOddValue, nan, invoke(op, `${finiteY}, ${finiteX}`));
  return when(hasOddSpread, nan, when(varies, result));
};

/** It takes two passes, since DuckDB's sums of powers lose the digits of values far from zero. */
function moment(order: number, excess: number): Spelling {
  return ([x], { invoke }) => {
    const centred = each(invoke("list", x), (value) => `${value} - ${invoke("avg", x)}`);
    const mean = (power: number): string =>
      `list_avg(${each(centred, (value) => `pow(${value}, ${power})`)})`;
    return `${mean(order)} / pow(nullif(${mean(2)}, 0), ${order / 2}) - ${excess}`;
  };
}

/** DuckDB's `quantile_disc` rounds the rank differently. */
const discreteQuantile: Spelling = ([x, ...fractions], { type, invoke }) => {
  const values = `list_sort(${withoutNulls(invoke("list", x))})`;
  const count = invoke("count", x);
  const picks = fractions.map(
    (fraction) => `${values}[${as(`greatest(ceil(${fraction} * ${count}), 1)`, BIGINT)}]`,
  );
  return type.name === "array" ? when(`${count} > 0`, `[${picks.join(", ")}]`) : picks[0];
};

export const AGGREGATE_SQL: Spellings = {
  // Several arguments count as one, which is null if any of them is.
  count(values, { invoke }) {
    const present = values.map((x) => `${x} IS NOT NULL`).join(" AND ");
    return invoke("count", values.length > 1 ? when(present, pack(values)) : values[0]);
  },
  count_if: ([x], { invoke }) => invoke("count", when(x, as("1", INT))),
  avg: average,
  min: extreme,
  max: extreme,
  min_by: extremeBy("arg_min_null"),
  max_by: extremeBy("arg_max_null"),
  collect_list: ([x], { invoke }) => withoutNulls(`coalesce(${invoke("list", x)}, [])`),
  collect_set: ([x], { invoke }) => `list_distinct(coalesce(${invoke("list", x)}, []))`,
  grouping,
  grouping_id: grouping,
  stddev_samp: spread,
  stddev_pop: spread,
  var_samp: spread,
  var_pop: spread,
  skewness: moment(3, 0),
  kurtosis: moment(4, 3),
  corr: regression,
  regr_slope: regression,
  regr_intercept: regression,
  regr_r2: regression,
  percentile: ([x, ...fractions], { type, invoke }) =>
    invoke(
      "quantile_cont",
      `${x}, ${type.name === "array" ? `[${fractions.join(", ")}]` : fractions[0]}`,
    ),
  percentile_disc: discreteQuantile,
  // These two are computed exactly, which is within any accuracy that was asked for.
  percentile_approx: (sql, operation) => discreteQuantile(sql.slice(0, -1), operation),
  approx_count_distinct: ([x], { invoke }) => invoke("count", `DISTINCT ${x}`),
};
