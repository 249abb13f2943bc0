import type { Typed } from "../plan/resolved.js";
import { BIGINT, BOOLEAN, DOUBLE } from "../types/sql-types.js";
import { cast, condition, numeric, wrongType } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
  shownAs,
  synonyms,
} from "./definition.js";

import * as types from "../types/sql-types.js";

export function unary(bind: (arg: Typed) => Binding): Definition {
  return { role: "aggregate", arity: [1, 1], bind: ([arg]) => bind(arg) };
}

function bindSum(given: Typed): Binding {
  if (given.type.name === "day-time interval") return { args: [given], type: given.type };
  const arg = numeric(given);
  if (arg.type.name === "decimal") {
    const precision = Math.min(types.MAX_PRECISION, arg.type.precision + 10);
    return { args: [arg], type: types.decimal(precision, arg.type.scale) };
  }
  if (types.isIntegral(arg.type)) return { args: [arg], type: BIGINT };
  return { args: [cast(arg, DOUBLE)], type: DOUBLE };
}

function bindAverage(given: Typed): Binding {
  if (given.type.name === "day-time interval") {
    return { args: [given], type: { name: given.type.name, unit: "second" } };
  }
  const arg = numeric(given);
  if (arg.type.name !== "decimal") {
    // Integers stay as they are, so that DISTINCT can tell large ones apart.
    return { args: [types.isIntegral(arg.type) ? arg : cast(arg, DOUBLE)], type: DOUBLE };
  }
  const { precision, scale } = arg.type;
  return { args: [arg], type: types.decimal(Math.min(38, precision + 4), Math.min(38, scale + 4)) };
}

/** Gives one of the values of its first argument. */
function picker(count: number): Definition {
  return {
    role: "aggregate",
    arity: [count, count],
    bind: (args) => ({ args, type: args[0].type }),
  };
}

const firstOrLast: Definition = {
  role: "aggregate",
  arity: [1, 2],
  takesIgnoreNulls: true,
  label: ([x], name) => `${name}(${x})`,
  bind: ([value, ...flag]) => ({
    args: [value],
    type: value.type,
    ignoreNulls: flag.length > 0 && constantOf(condition(flag[0])) === true,
  }),
};

const bitwise = unary((arg) => {
  if (!types.isIntegral(arg.type)) throw wrongType(arg, "an integer");
  return { args: [arg], type: arg.type };
});

const logical = unary((arg) => ({ args: [condition(arg)], type: BOOLEAN }));

const collection = unary((arg) => ({
  args: [arg],
  type: types.arrayOf(arg.type),
  nullable: false,
}));

function neverNull(type: types.SqlType, arity: Definition["arity"]): Definition {
  return { role: "aggregate", arity, bind: (args) => ({ args, type, nullable: false }) };
}

export const AGGREGATES: Definitions = {
  count: neverNull(BIGINT, [1, Infinity]),
  count_if: { ...fixed([BOOLEAN], BIGINT, false), role: "aggregate" },
  sum: unary(bindSum),
  ...synonyms(["avg", "mean"], unary(bindAverage)),
  min: picker(1),
  max: picker(1),
  mode: picker(1),
  ...synonyms(["min_by", "arg_min"], picker(2)),
  ...synonyms(["max_by", "arg_max"], picker(2)),
  ...synonyms(["first", "first_value", "any_value"], firstOrLast),
  ...synonyms(["last", "last_value"], firstOrLast),
  ...synonyms(["bool_and", "every"], logical),
  ...synonyms(["bool_or", "any", "some"], logical),
  bit_and: bitwise,
  bit_or: bitwise,
  bit_xor: bitwise,
  ...synonyms(["collect_list", "array_agg"], shownAs("collect_list", collection)),
  collect_set: collection,
  grouping: neverNull(types.TINYINT, [1, 1]),
  grouping_id: neverNull(BIGINT, [0, Infinity]),
};
