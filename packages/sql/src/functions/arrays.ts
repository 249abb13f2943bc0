import type { Typed } from "../plan/resolved.js";
import { arrayOf, BIGINT, BOOLEAN, INT, STRING } from "../types/sql-types.js";
import {
  cast,
  coerce,
  commonType,
  condition,
  literal,
  Mismatch,
  option,
  unify,
  wrongType,
} from "./coercion.js";
import {
  type Binding,
  constant,
  constantOf,
  type Definition,
  type Definitions,
  synonyms,
  textOf,
  withDefaults,
} from "./definition.js";

// Arrays and structs.
import * as types from "../types/sql-types.js";

function elementOf(list: Typed): types.SqlType {
  if (list.type.name !== "array") throw wrongType(list, "an array");
  return list.type.element;
}

function ofArray(
  typeOf: (element: types.SqlType) => types.SqlType,
  nullable?: boolean,
): Definition {
  return {
    arity: [1, 1],
    bind: ([list]) => ({ args: [list], type: typeOf(elementOf(list)), nullable }),
  };
}

const indexer: Definition = {
  arity: [2, 2],
  bind: ([list, index]) => ({
    args: [list, coerce(index, INT)],
    type: elementOf(list),
    nullable: true,
  }),
};

function search(type: types.SqlType): Definition {
  return {
    arity: [2, 2],
    bind([list, value]) {
      const common = commonType(elementOf(list), value.type);
      if (!common) throw wrongType(value, types.typeText(elementOf(list)));
      return { args: [cast(list, arrayOf(common)), cast(value, common)], type, nullable: true };
    },
  };
}

/** The names of the members are kept in the type alone. */
function bindStruct(names: readonly string[], args: readonly Typed[]): Binding {
  const type = types.structOf(args.map(({ type }, i) => ({ name: names[i], type })));
  return { op: "struct", args, type, nullable: false };
}

function bindSequence(given: readonly Typed[]): Binding {
  const [from, to] = unify(given.slice(0, 2));
  const step = given.at(2);
  const isDays = from.type.name === "date" && !step;
  const isTime = from.type.name === "timestamp" && step?.type.name === "day-time interval";
  const isIntegers = [from, ...given.slice(2)].every(({ type }) => types.isIntegral(type));
  if (!isDays && !isTime && !isIntegers) {
    throw new Mismatch(
      "a sequence of anything but integers, dates without a step, or timestamps with one",
      "UNSUPPORTED",
    );
  }
  return { args: [from, to, ...given.slice(2)], type: arrayOf(from.type) };
}

const sorted: Definition = {
  arity: [2, 2],
  bind([list, order]) {
    const isAscending = constantOf(condition(order));
    const type = arrayOf(elementOf(list));
    if (isAscending === null) return constant(type, null);
    return { args: [list, option(BOOLEAN, isAscending)], type };
  },
};

export const ARRAYS: Definitions = {
  array: {
    arity: [0, Infinity],
    bind(given) {
      const args = unify(given);
      return { args, type: arrayOf(args.at(0)?.type ?? types.VOID), nullable: false };
    },
  },
  struct: {
    arity: [1, Infinity],
    bind(args) {
      const names = args.map((arg, i) => (arg.kind === "attribute" ? arg.name : `col${i + 1}`));
      return bindStruct(names, args);
    },
  },
  named_struct: {
    arity: [2, Infinity],
    bind(args) {
      if (args.length % 2 === 1) throw new Mismatch("each name needs a value");
      const names = args.filter((_, i) => i % 2 === 0).map((name) => textOf(name) ?? "");
      const values = args.filter((_, i) => i % 2 === 1);
      return bindStruct(names, values);
    },
  },
  "[]": { ...indexer, label: ([list, index]) => `${list}[${index}]` },
  get: indexer,
  element_at: indexer,
  try_element_at: indexer,
  ...synonyms(
    ["array_size", "size", "cardinality"],
    ofArray(() => INT),
  ),
  array_min: ofArray((element) => element, true),
  array_max: ofArray((element) => element, true),
  array_distinct: ofArray(arrayOf),
  array_compact: ofArray(arrayOf),
  sort_array: withDefaults(sorted, [literal(BOOLEAN, true)]),
  array_contains: search(BOOLEAN),
  array_position: search(BIGINT),
  array_join: {
    arity: [2, 2],
    bind: ([list, separator]) => ({
      args: [cast(list, arrayOf(STRING)), coerce(separator, STRING)],
      type: STRING,
    }),
  },
  slice: {
    arity: [3, 3],
    bind: ([list, ...range]) => ({
      args: [list, ...range.map((arg) => coerce(arg, INT))],
      type: arrayOf(elementOf(list)),
    }),
  },
  sequence: { arity: [2, 3], bind: bindSequence },
};
