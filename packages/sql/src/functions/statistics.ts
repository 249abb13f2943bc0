import type { Typed } from "../plan/resolved.js";
import {
  arrayOf,
  BIGINT,
  DOUBLE,
  INT,
  isInstant,
  isNumeric,
  type SqlType,
} from "../types/sql-types.js";
import { unary } from "./aggregates.js";
import { coerce, literal, Mismatch, option } from "./coercion.js";
import {
  type Binding,
  canonical,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
  synonyms,
  withDefaults,
} from "./definition.js";

const ofOne: Definition = { ...fixed([DOUBLE], DOUBLE), role: "aggregate" };

function ofPairs(type = DOUBLE): Definition {
  return { ...fixed([DOUBLE, DOUBLE], type), role: "aggregate" };
}

/**
 * `given` is a literal from 0 to 1, or an array of them. Each fraction becomes an argument after
 * the value, and the result is an array if they came in one.
 */
function bindQuantile(value: Typed, given: Typed, type: SqlType = DOUBLE): Binding {
  const isList = given.kind === "operation" && given.op === "array";
  const fractions = (isList ? given.args : [given]).map((item) => {
    const written = item.kind === "operation" && item.op === "cast" ? item.args[0] : item;
    const number = constantOf(coerce(written, DOUBLE));
    if (typeof number === "number" && number >= 0 && number <= 1) return option(DOUBLE, number);
    throw new Mismatch(`${item.name} is not from 0 to 1`);
  });
  return { args: [coerce(value, type), ...fractions], type: isList ? arrayOf(type) : type };
}

/** The accuracy stays the last argument. */
const approximate: Definition = {
  role: "aggregate",
  arity: [3, 3],
  bind([value, fractions, accuracy]) {
    const type = isNumeric(value.type) || isInstant(value.type) ? value.type : DOUBLE;
    const binding = bindQuantile(value, fractions, type);
    return { ...binding, args: [...binding.args, accuracy] };
  },
};

const withinGroup: Definition = {
  role: "aggregate",
  arity: [2, 2],
  label: ([fraction, x], name) => `${name}(${fraction}) WITHIN GROUP (ORDER BY ${x})`,
  bind: ([fraction, value]) => bindQuantile(value, fraction),
};

export const STATISTICS: Definitions = {
  ...synonyms(["stddev_samp", "stddev", "std"], ofOne),
  ...synonyms(["var_samp", "variance"], ofOne),
  stddev_pop: ofOne,
  var_pop: ofOne,
  skewness: ofOne,
  kurtosis: ofOne,
  corr: ofPairs(),
  covar_samp: ofPairs(),
  covar_pop: ofPairs(),
  regr_count: ofPairs(BIGINT),
  regr_slope: ofPairs(),
  regr_intercept: ofPairs(),
  regr_r2: ofPairs(),
  percentile: {
    role: "aggregate",
    arity: [2, 2],
    label: (args) => `percentile(${args.join(", ")}, 1)`,
    bind: ([value, fractions]) => bindQuantile(value, fractions),
  },
  median: canonical(
    "percentile",
    unary((arg) => bindQuantile(arg, literal(DOUBLE, 0.5))),
  ),
  percentile_cont: canonical("percentile", withinGroup),
  percentile_disc: withinGroup,
  ...synonyms(
    ["percentile_approx", "approx_percentile"],
    withDefaults(approximate, [literal(INT, 10_000n)]),
  ),
  approx_count_distinct: {
    role: "aggregate",
    arity: [1, 2],
    label: ([x]) => `approx_count_distinct(${x})`,
    bind: ([value, ...deviation]) => ({
      args: [value, ...deviation.map((arg) => option(DOUBLE, constantOf(coerce(arg, DOUBLE))))],
      type: BIGINT,
      nullable: false,
    }),
  },
};
