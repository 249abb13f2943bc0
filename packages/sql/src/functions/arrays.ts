// Arrays and structs.
import type { Translation, Typed } from "../plan/resolved.js";
import { MICROS_PER_DAY } from "../types/instants.js";
import { arrayOf, BIGINT, BOOLEAN, INT, STRING } from "../types/sql-types.js";
import {
  cast,
  coerce,
  commonType,
  condition,
  literal,
  Mismatch,
  unify,
  wrongType,
} from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  textOf,
  withDefaults,
} from "./definition.js";
import { listExtreme, sortedList, withoutNulls } from "./ordering.js";
import { as, each, fromLocal, pack, raise, toLocal, when } from "./sql-text.js";
import * as types from "../types/sql-types.js";

function elementOf(list: Typed): types.SqlType {
  if (list.type.name !== "array") throw wrongType(list, "an array");
  return list.type.element;
}

function ofArray(
  typeOf: (element: types.SqlType) => types.SqlType,
  sql: (list: string, element: types.SqlType) => string,
  nullable?: boolean,
): Definition {
  return {
    arity: [1, 1],
    bind: ([list]) => ({
      args: [list],
      type: typeOf(elementOf(list)),
      sql: ([x]) => sql(x, elementOf(list)),
      nullable,
    }),
  };
}

/** `first` is the index of the first element. From 1, a negative index counts from the end. */
function indexer(first: 0 | 1, isSafe: boolean): Definition {
  const sql: Translation = ([list, index]) => {
    const isOutside =
      first === 0 ? `${index} < 0 OR ${index} >= len(${list})` : `abs(${index}) > len(${list})`;
    const errorClass = first === 0 ? "INVALID_ARRAY_INDEX" : "INVALID_ARRAY_INDEX_IN_ELEMENT_AT";
    const failure = isSafe ? "NULL" : raise(errorClass, "The array has no element ", index);
    const element = when(
      `${list} IS NOT NULL AND (${isOutside})`,
      failure,
      `list_extract(${list}, ${index} + ${1 - first})`,
    );
    return first === 0
      ? element
      : when(`${index} = 0`, raise("INVALID_INDEX_OF_ZERO", "Elements count from 1."), element);
  };
  return {
    arity: [2, 2],
    bind: ([list, index]) => ({
      args: [list, coerce(index, INT)],
      type: elementOf(list),
      sql,
      nullable: true,
    }),
  };
}

function search(type: types.SqlType, sql: Translation): Definition {
  return {
    arity: [2, 2],
    bind([list, value]) {
      const common = commonType(elementOf(list), value.type);
      if (!common) throw wrongType(value, types.typeText(elementOf(list)));
      return {
        args: [cast(list, arrayOf(common)), cast(value, common)],
        type,
        sql,
        nullable: true,
      };
    },
  };
}

export function bindConcatenation(given: readonly Typed[]): Binding {
  const args = unify(given);
  return { args, type: args[0].type, sql: (lists) => lists.join(" || ") };
}

/** Passes over nulls. Unlike DuckDB's own, it takes a separator that varies. */
export function joinTexts(list: string, separator: string): string {
  const pieces = each(list, (item) => `${separator} || ${item}`);
  return `substr(coalesce(list_aggr(${pieces}, 'string_agg', ''), ''), length(${separator}) + 1)`;
}

function bindStruct(names: readonly string[], args: readonly Typed[]): Binding {
  const type = types.structOf(args.map(({ type }, i) => ({ name: names[i], type })));
  return { args, type, sql: pack, nullable: false };
}

function bindSequence(given: readonly Typed[]): Binding {
  const [from, to] = unify(given.slice(0, 2));
  const step = given.at(2);
  if (from.type.name === "date" && !step) return bindDays(from, to);
  const isTime = from.type.name === "timestamp" && step?.type.name === "day-time interval";
  if (!isTime && ![from, ...given.slice(2)].every(({ type }) => types.isIntegral(type))) {
    throw new Mismatch(
      "a sequence of anything but integers, dates without a step, or timestamps with one",
      "UNSUPPORTED",
    );
  }
  const sql: Translation = (args) => {
    const [a, b] = args.map((x) => (isTime ? `epoch_us(${toLocal(x)})` : as(x, BIGINT)));
    const by = args.at(2) ?? when(`${a} <= ${b}`, "1", "-1");
    const failure = raise("ILLEGAL_SEQUENCE", "The step does not lead from the start to the end.");
    const counts = (start: string, end: string): string =>
      when(
        `${a} <> ${b} AND sign(${b} - ${a}) <> sign(${by})`,
        failure,
        `generate_series(${start}, ${end}, ${by})`,
      );
    if (!isTime) return counts(a, b);
    const instants = each(
      counts(`epoch_us(${args[0]})`, `epoch_us(${args[1]})`),
      (x) => `make_timestamp(${x})`,
    );
    // Steps of whole days follow the calendar.
    return when(
      `${by} % ${MICROS_PER_DAY} = 0`,
      each(counts(a, b), (x) => fromLocal(`make_timestamp(${x})`)),
      instants,
    );
  };
  return { args: [from, to, ...given.slice(2)], type: arrayOf(from.type), sql };
}

function bindDays(from: Typed, to: Typed): Binding {
  const sql: Translation = ([a, b]) =>
    each(
      `generate_series(0, ${b} - ${a}, ${when(`${a} <= ${b}`, "1", "-1")})`,
      (days) => `${a} + ${as(days, INT)}`,
    );
  return { args: [from, to], type: arrayOf(from.type), sql };
}

function slice([list, start, length]: readonly string[]): string {
  const first = when(`${start} < 0`, `len(${list}) + ${start} + 1`, start);
  const failure = raise(
    "INVALID_PARAMETER_VALUE",
    "slice takes a start other than 0, and a length of 0 or more.",
  );
  const part = when(
    `${first} < 1`,
    `${list}[1:0]`,
    `${list}[${first}:${as(first, BIGINT)} + ${length} - 1]`,
  );
  return when(`${start} = 0 OR ${length} < 0`, failure, part);
}

const sorted: Definition = {
  arity: [2, 2],
  bind([list, isAscending]) {
    const ascends = constantOf(condition(isAscending)) === true;
    return {
      args: [list, isAscending],
      type: arrayOf(elementOf(list)),
      sql: ([x]) => sortedList(x, elementOf(list), ascends),
    };
  },
};

const size = ofArray(
  () => INT,
  (x) => `len(${x})`,
);
const same = (type: types.SqlType): types.SqlType => type;

export const ARRAYS: Definitions = {
  array: {
    arity: [0, Infinity],
    bind(given) {
      const args = unify(given);
      const type = arrayOf(args.at(0)?.type ?? types.VOID);
      return { args, type, sql: (items) => `[${items.join(", ")}]`, nullable: false };
    },
  },
  struct: {
    arity: [1, Infinity],
    bind: (args) =>
      bindStruct(
        args.map((arg, i) => (arg.kind === "attribute" ? arg.name : `col${i + 1}`)),
        args,
      ),
  },
  named_struct: {
    arity: [2, Infinity],
    bind(args) {
      if (args.length % 2 === 1) throw new Mismatch("each name needs a value");
      const names = args.filter((_, i) => i % 2 === 0).map((name) => textOf(name) ?? "");
      return bindStruct(
        names,
        args.filter((_, i) => i % 2 === 1),
      );
    },
  },
  "[]": { ...indexer(0, false), label: ([list, index]) => `${list}[${index}]` },
  get: indexer(0, true),
  element_at: indexer(1, false),
  try_element_at: indexer(1, true),
  size,
  cardinality: size,
  array_size: size,
  array_min: ofArray(same, (x, element) => listExtreme("min", x, element), true),
  array_max: ofArray(same, (x, element) => listExtreme("max", x, element), true),
  array_distinct: ofArray(
    arrayOf,
    (x) => `list_filter(${x}, lambda item, place: list_position(${x}, item) = place)`,
  ),
  array_compact: ofArray(arrayOf, withoutNulls),
  sort_array: withDefaults("sort_array", sorted, [literal(BOOLEAN, true)]),
  array_contains: search(
    BOOLEAN,
    ([list, x]) =>
      `list_contains(${list}, ${x}) OR ${when(`list_count(${list}) = len(${list})`, "false")}`,
  ),
  array_position: search(BIGINT, ([list, x]) =>
    when(`${list} IS NOT NULL AND ${x} IS NOT NULL`, `coalesce(list_position(${list}, ${x}), 0)`),
  ),
  array_join: {
    arity: [2, 2],
    bind: ([list, separator]) => ({
      args: [cast(list, arrayOf(STRING)), coerce(separator, STRING)],
      type: STRING,
      sql: ([x, between]) => when(`${x} IS NOT NULL`, joinTexts(x, between)),
    }),
  },
  slice: {
    arity: [3, 3],
    bind: ([list, ...range]) => ({
      args: [list, ...range.map((arg) => coerce(arg, INT))],
      type: arrayOf(elementOf(list)),
      sql: slice,
    }),
  },
  sequence: { arity: [2, 3], bind: bindSequence },
};
