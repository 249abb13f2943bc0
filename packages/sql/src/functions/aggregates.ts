import type { Translation, Typed } from "../plan/resolved.js";
import { BIGINT, BOOLEAN, DOUBLE, INT } from "../types/sql-types.js";
import { cast, coerce, condition, numeric, wrongType } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  shownAs,
} from "./definition.js";
import { sortKey, withoutNulls } from "./ordering.js";
import { as, decimalQuotient, pack, scaledUp, when } from "./sql-text.js";
import * as types from "../types/sql-types.js";

export function direct(name: string): Translation {
  return (args, invoke) => invoke(name, args.join(", "));
}

export function unary(bind: (arg: Typed) => Binding): Definition {
  return { role: "aggregate", arity: [1, 1], bind: ([arg]) => bind(arg) };
}

function bindSum(given: Typed): Binding {
  const sql = direct("sum");
  if (given.type.name === "day-time interval") return { args: [given], type: given.type, sql };
  const arg = numeric(given);
  if (arg.type.name === "decimal") {
    const precision = Math.min(types.MAX_PRECISION, arg.type.precision + 10);
    return { args: [arg], type: types.decimal(precision, arg.type.scale), sql };
  }
  if (types.isIntegral(arg.type)) return { args: [arg], type: BIGINT, sql };
  return { args: [cast(arg, DOUBLE)], type: DOUBLE, sql };
}

function bindAverage(given: Typed): Binding {
  if (given.type.name === "day-time interval") {
    const sql: Translation = ([x], invoke) =>
      decimalQuotient(invoke("sum", x), invoke("count", x), 0);
    return { args: [given], type: { name: given.type.name, unit: "second" }, sql };
  }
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

/** DuckDB's `min_by` and `max_by` pass over null values; Spark's do not. */
function extremeBy(name: string): Definition {
  return {
    role: "aggregate",
    arity: [2, 2],
    bind: (args) => ({
      args,
      type: args[0].type,
      sql: ([x, key], invoke) => invoke(name, `${x}, ${sortKey(key, args[1].type)}`),
    }),
  };
}

function extreme(name: "min" | "max"): Definition {
  return unary((arg) => {
    const { type } = arg;
    const byKey: Translation = ([x], invoke) => invoke(`arg_${name}`, `${x}, ${sortKey(x, type)}`);
    return { args: [arg], type, sql: types.isNested(type) ? byKey : direct(name) };
  });
}

function edge(name: "first" | "last", shown: string = name): Definition {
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
    label: ([x]) => `${shown}(${x})`,
  };
}

function bitwise(name: string): Definition {
  return unary((arg) => {
    if (!types.isIntegral(arg.type)) throw wrongType(arg, "an integer");
    return { args: [arg], type: arg.type, sql: direct(name) };
  });
}

function logical(name: string): Definition {
  return unary((arg) => ({ args: [condition(arg)], type: BOOLEAN, sql: direct(name) }));
}

function collection(finish: (list: string) => string): Definition {
  return unary((arg) => ({
    args: [arg],
    type: types.arrayOf(arg.type),
    sql: ([x], invoke) => finish(`coalesce(${invoke("list", x)}, [])`),
    nullable: false,
  }));
}

const collectList = collection(withoutNulls);

/** Several arguments count as one, which is null if any of them is. */
const count: Definition = {
  role: "aggregate",
  arity: [1, Infinity],
  bind: (args) => ({
    args,
    type: BIGINT,
    nullable: false,
    sql(values, invoke) {
      const present = values.map((x) => `${x} IS NOT NULL`).join(" AND ");
      return invoke("count", values.length > 1 ? when(present, pack(values)) : values[0]);
    },
  }),
};

function grouping(type: types.SqlType, arity: Definition["arity"]): Definition {
  const sql: Translation = (keys) => `grouping(${keys.join(", ")})`;
  return { role: "aggregate", arity, bind: (args) => ({ args, type, sql, nullable: false }) };
}

export const AGGREGATES: Definitions = {
  count,
  count_if: unary((arg) => ({
    args: [coerce(arg, BOOLEAN)],
    type: BIGINT,
    sql: ([x], invoke) => invoke("count", when(x, as("1", INT))),
    nullable: false,
  })),
  sum: unary(bindSum),
  avg: unary(bindAverage),
  mean: unary(bindAverage),
  min: extreme("min"),
  max: extreme("max"),
  min_by: extremeBy("arg_min_null"),
  max_by: extremeBy("arg_max_null"),
  first: edge("first"),
  last: edge("last"),
  first_value: edge("first", "first_value"),
  last_value: edge("last", "last_value"),
  any_value: edge("first", "any_value"),
  bool_and: logical("bool_and"),
  every: logical("bool_and"),
  bool_or: logical("bool_or"),
  any: logical("bool_or"),
  some: logical("bool_or"),
  bit_and: bitwise("bit_and"),
  bit_or: bitwise("bit_or"),
  bit_xor: bitwise("bit_xor"),
  collect_list: collectList,
  array_agg: shownAs("collect_list", collectList),
  collect_set: collection((list) => `list_distinct(${list})`),
  grouping: grouping(types.TINYINT, [1, 1]),
  grouping_id: grouping(BIGINT, [0, Infinity]),
};
