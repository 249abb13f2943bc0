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

/** DuckDB fails on NaN and the infinities, where Spark gives NaN. */
const spread: Spelling = ([x], { op, invoke }) => {
  const fewest = op.endsWith("_samp") ? 2 : 1;
  return when(
    `${invoke("count", x)} >= ${fewest} AND NOT ${invoke("bool_and", `isfinite(${x})`)}`,
    as("'nan'", DOUBLE),
    // With isfinite here, thousands of columns would be slow to plan: a column that is named twice
    // drops out of DuckDB's hash of an expression, so that all their calls would collide.
    invoke(op, when(`${x} - ${x} = 0`, x)),
  );
};

/** Spark gives null where `x` does not vary. */
const regression: Spelling = ([y, x], { op, invoke }) =>
  when(`${invoke("regr_sxx", `${y}, ${x}`)} <> 0`, invoke(op, `${y}, ${x}`));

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
  corr([a, b], { invoke }) {
    const isFlat = [`${a}, ${b}`, `${b}, ${a}`].map((pair) => `${invoke("regr_sxx", pair)} = 0`);
    return when(`NOT (${isFlat.join(" OR ")})`, invoke("corr", `${a}, ${b}`));
  },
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
