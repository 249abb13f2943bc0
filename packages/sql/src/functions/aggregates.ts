// Aggregates and window functions.
import { cast, coerce, condition, numeric } from "../analysis/coercion.js";
import type { Translation, Typed } from "../analysis/resolved.js";
import * as types from "../plan/types.js";
import { BIGINT, BOOLEAN, DOUBLE, INT } from "../plan/types.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
} from "./definition.js";
import { as, decimalQuotient, scaledUp, when } from "./sql-text.js";

function direct(name: string): Translation {
  return (args, invoke) => invoke(name, args.join(", "));
}

function unary(bind: (arg: Typed) => Binding): Definition {
  return { role: "aggregate", arity: [1, 1], bind: ([arg]) => bind(arg) };
}

function bindSum(given: Typed): Binding {
  const arg = numeric(given);
  const sql = direct("sum");
  if (arg.type.name === "decimal") {
    const precision = Math.min(types.MAX_PRECISION, arg.type.precision + 10);
    return { args: [arg], type: types.decimal(precision, arg.type.scale), sql };
  }
  if (types.isIntegral(arg.type)) return { args: [arg], type: BIGINT, sql };
  return { args: [cast(arg, DOUBLE)], type: DOUBLE, sql };
}

function bindAverage(given: Typed): Binding {
  const arg = numeric(given);
  if (arg.type.name !== "decimal") {
    // Integers stay as they are, so that DISTINCT can tell large ones apart.
    const args = [types.isIntegral(arg.type) ? arg : cast(arg, DOUBLE)];
    return { args, type: DOUBLE, sql: direct("avg") };
  }
  const { precision, scale } = arg.type;
  const type = types.decimal(Math.min(38, precision + 4), Math.min(38, scale + 4));
  const sql: Translation = ([x], invoke) =>
    decimalQuotient(scaledUp(invoke("sum", x), scale, type.scale), invoke("count", x), type.scale);
  return { args: [arg], type, sql };
}

/** DuckDB fails on NaN and the infinities, where Spark gives NaN. */
function spread(name: string): Definition {
  const fewest = name.endsWith("_samp") ? 2 : 1;
  const sql: Translation = ([x], invoke) =>
    when(
      `${invoke("count", x)} >= ${fewest} AND NOT ${invoke("bool_and", `isfinite(${x})`)}`,
      as("'nan'", DOUBLE),
      invoke(name, when(`isfinite(${x})`, x)),
    );
  return unary((arg) => ({ args: [coerce(arg, DOUBLE)], type: DOUBLE, sql }));
}

/** DuckDB's `min_by` and `max_by` pass over null values; Spark's do not. */
function extremeBy(name: string): Definition {
  return {
    role: "aggregate",
    arity: [2, 2],
    bind: (args) => ({ args, type: args[0].type, sql: direct(name) }),
  };
}

function edge(name: "first" | "last"): Definition {
  return {
    role: "aggregate",
    arity: [1, 2],
    takesIgnoreNulls: true,
    bind(given, ignoreNulls) {
      const [value] = given;
      const skips = ignoreNulls || (given.length > 1 && constantOf(condition(given[1])) === true);
      const sql: Translation = ([x], invoke) => invoke(name, x, skips);
      return { args: given, type: value.type, sql };
    },
    label: ([x]) => `${name}(${x})`,
  };
}

function ranking(name: string, type: types.SqlType, shown = name): Definition {
  return { ...fixed([], type, direct(name), false), role: "window", label: () => `${shown}()` };
}

function neighbour(name: string): Definition {
  return {
    role: "window",
    arity: [1, 3],
    takesIgnoreNulls: true,
    label: ([x, offset = "1", otherwise = "NULL"]) => `${name}(${x}, ${offset}, ${otherwise})`,
    bind([value, ...rest], ignoreNulls) {
      const args = [
        value,
        ...rest.map((arg, index) => coerce(arg, index === 0 ? INT : value.type)),
      ];
      if (args.length > 1) constantOf(args[1]);
      const sql: Translation = (parts, invoke) => invoke(name, parts.join(", "), ignoreNulls);
      return { args, type: value.type, sql };
    },
  };
}

export const AGGREGATES: Definitions = {
  count: unary((arg) => ({ args: [arg], type: BIGINT, sql: direct("count"), nullable: false })),
  count_if: unary((arg) => ({
    args: [coerce(arg, BOOLEAN)],
    type: BIGINT,
    sql: ([x], invoke) => invoke("count", when(x, as("1", INT))),
    nullable: false,
  })),
  sum: unary(bindSum),
  avg: unary(bindAverage),
  mean: unary(bindAverage),
  min: unary((arg) => ({ args: [arg], type: arg.type, sql: direct("min") })),
  max: unary((arg) => ({ args: [arg], type: arg.type, sql: direct("max") })),
  min_by: extremeBy("arg_min_null"),
  max_by: extremeBy("arg_max_null"),
  first: edge("first"),
  last: edge("last"),
  bool_and: unary((arg) => ({ args: [condition(arg)], type: BOOLEAN, sql: direct("bool_and") })),
  bool_or: unary((arg) => ({ args: [condition(arg)], type: BOOLEAN, sql: direct("bool_or") })),
  stddev: spread("stddev_samp"),
  stddev_samp: spread("stddev_samp"),
  stddev_pop: spread("stddev_pop"),
  variance: spread("var_samp"),
  var_samp: spread("var_samp"),
  var_pop: spread("var_pop"),
  row_number: ranking("row_number", INT),
  rank: ranking("rank", INT, "RANK"),
  dense_rank: ranking("dense_rank", INT, "DENSE_RANK"),
  lag: neighbour("lag"),
  lead: neighbour("lead"),
};
