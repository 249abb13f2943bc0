import type { Translation, Typed } from "../plan/resolved.js";
import {
  arrayOf,
  BIGINT,
  DOUBLE,
  INT,
  isInstant,
  isNumeric,
  type SqlType,
} from "../types/sql-types.js";
import { direct, unary } from "./aggregates.js";
import { coerce, literal, Mismatch } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  withDefaults,
} from "./definition.js";
import { withoutNulls } from "./ordering.js";
import { as, each, when } from "./sql-text.js";

/** DuckDB fails on NaN and the infinities, where Spark gives NaN. */
function spread(name: string): Definition {
  const fewest = name.endsWith("_samp") ? 2 : 1;
  const sql: Translation = ([x], invoke) =>
    when(
      `${invoke("count", x)} >= ${fewest} AND NOT ${invoke("bool_and", `isfinite(${x})`)}`,
      as("'nan'", DOUBLE),
      // Not isfinite: a column that is named twice drops out of DuckDB's hash of an expression,
      // and the calls for thousands of columns would all collide.
      invoke(name, when(`${x} - ${x} = 0`, x)),
    );
  return unary((arg) => ({ args: [coerce(arg, DOUBLE)], type: DOUBLE, sql }));
}

function ofPairs(sql: Translation, type = DOUBLE): Definition {
  return {
    role: "aggregate",
    arity: [2, 2],
    bind: (args) => ({ args: args.map((arg) => coerce(arg, DOUBLE)), type, sql }),
  };
}

/** The sum of squares of `x`, in the rows that have both values. */
const squaresOf: Translation = ([y, x], invoke) => invoke("regr_sxx", `${y}, ${x}`);

function regression(name: string): Definition {
  return ofPairs((args, invoke) =>
    when(`${squaresOf(args, invoke)} <> 0`, direct(name)(args, invoke)),
  );
}

const correlation: Translation = ([a, b], invoke) => {
  const isFlat = `${squaresOf([a, b], invoke)} = 0 OR ${squaresOf([b, a], invoke)} = 0`;
  return when(`NOT (${isFlat})`, invoke("corr", `${a}, ${b}`));
};

/** In two passes, since DuckDB's sums of powers lose the digits of values far from zero. */
function moment(order: number, excess: number): Definition {
  const sql: Translation = ([x], invoke) => {
    const centred = each(invoke("list", x), (value) => `${value} - ${invoke("avg", x)}`);
    const mean = (power: number): string =>
      `list_avg(${each(centred, (value) => `pow(${value}, ${power})`)})`;
    return `${mean(order)} / pow(nullif(${mean(2)}, 0), ${order / 2}) - ${excess}`;
  };
  return unary((arg) => ({ args: [coerce(arg, DOUBLE)], type: DOUBLE, sql }));
}

/** `shares` is a literal from 0 to 1, or an array of them. */
function bindQuantile(name: string, value: Typed, shares: Typed, type: SqlType = DOUBLE): Binding {
  const isList = shares.kind === "operation" && shares.op === "array";
  const numbers = (isList ? shares.args : [shares]).map((share) => {
    const number = constantOf(
      coerce(share.kind === "operation" && share.op === "cast" ? share.args[0] : share, DOUBLE),
    );
    if (typeof number === "number" && number >= 0 && number <= 1) return as(`'${number}'`, DOUBLE);
    throw new Mismatch(`${share.name} is not from 0 to 1`);
  });
  const wanted = isList ? `[${numbers.join(", ")}]` : numbers[0];
  return {
    args: [coerce(value, type), shares],
    type: isList ? arrayOf(type) : type,
    sql([x], invoke) {
      if (name !== "quantile_disc") return invoke(name, `${x}, ${wanted}`);
      // DuckDB's own rounds the rank differently.
      const values = `list_sort(${withoutNulls(invoke("list", x))})`;
      const count = invoke("count", x);
      const picks = numbers.map(
        (share) => `${values}[${as(`greatest(ceil(${share} * ${count}), 1)`, BIGINT)}]`,
      );
      return isList ? when(`${count} > 0`, `[${picks.join(", ")}]`) : picks[0];
    },
  };
}

/** Spark's sketch is exact for small groups, and within its stated error of this for others. */
function approximate(name: string): Definition {
  const definition: Definition = {
    role: "aggregate",
    arity: [3, 3],
    bind([value, shares, accuracy]) {
      const type = isNumeric(value.type) || isInstant(value.type) ? value.type : DOUBLE;
      const binding = bindQuantile("quantile_disc", value, shares, type);
      // Only a cluster needs the accuracy.
      return { ...binding, args: [...binding.args, accuracy] };
    },
  };
  return withDefaults(name, definition, [literal(INT, 10_000n)]);
}

function withinGroup(name: string, quantile: string): Definition {
  return {
    role: "aggregate",
    arity: [2, 2],
    label: ([share, x]) => `${name}(${share}) WITHIN GROUP (ORDER BY ${x})`,
    bind: ([share, value]) => bindQuantile(quantile, value, share),
  };
}

export const STATISTICS: Definitions = {
  stddev: spread("stddev_samp"),
  std: spread("stddev_samp"),
  stddev_samp: spread("stddev_samp"),
  stddev_pop: spread("stddev_pop"),
  variance: spread("var_samp"),
  var_samp: spread("var_samp"),
  var_pop: spread("var_pop"),
  skewness: moment(3, 0),
  kurtosis: moment(4, 3),
  corr: ofPairs(correlation),
  covar_samp: ofPairs(direct("covar_samp")),
  covar_pop: ofPairs(direct("covar_pop")),
  regr_count: ofPairs(direct("regr_count"), BIGINT),
  regr_slope: regression("regr_slope"),
  regr_intercept: regression("regr_intercept"),
  regr_r2: regression("regr_r2"),
  mode: unary((arg) => ({ args: [arg], type: arg.type, sql: direct("mode") })),
  median: unary((arg) => bindQuantile("quantile_cont", arg, literal(DOUBLE, 0.5))),
  percentile: {
    role: "aggregate",
    arity: [2, 2],
    label: (args) => `percentile(${args.join(", ")}, 1)`,
    bind: ([value, shares]) => bindQuantile("quantile_cont", value, shares),
  },
  percentile_cont: withinGroup("percentile_cont", "quantile_cont"),
  percentile_disc: withinGroup("percentile_disc", "quantile_disc"),
  percentile_approx: approximate("percentile_approx"),
  approx_percentile: approximate("approx_percentile"),
  approx_count_distinct: {
    role: "aggregate",
    arity: [1, 2],
    label: ([x]) => `approx_count_distinct(${x})`,
    bind: ([value, ...deviation]) => ({
      args: [value, ...deviation.map((arg) => literal(DOUBLE, constantOf(coerce(arg, DOUBLE))))],
      type: BIGINT,
      sql: ([x], invoke) => invoke("count", `DISTINCT ${x}`),
      nullable: false,
    }),
  },
};
