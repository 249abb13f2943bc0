import type { Typed } from "../plan/resolved.js";
import { DOUBLE, INT, type SqlType } from "../types/sql-types.js";
import { coerce, Mismatch } from "./coercion.js";
import { constantOf, type Definition, type Definitions, fixed, inCapitals } from "./definition.js";

function ranking(type: SqlType): Definition {
  return { ...fixed([], type, false), role: "window" };
}

const neighbour: Definition = {
  role: "window",
  arity: [1, 3],
  takesIgnoreNulls: true,
  label: ([x, offset = "1", otherwise = "NULL"], name) => `${name}(${x}, ${offset}, ${otherwise})`,
  bind([value, ...given]) {
    const rest = given.map((arg, index) => coerce(arg, index === 0 ? INT : value.type));
    if (rest.length > 0) constantOf(rest[0]);
    return { args: [value, ...rest], type: value.type };
  },
};

function positive(value: Typed): Typed {
  const count = coerce(value, INT);
  if (Number(constantOf(count)) > 0) return count;
  throw new Mismatch(`${value.name} is not above 0`);
}

export const WINDOWS: Definitions = {
  row_number: ranking(INT),
  rank: inCapitals(ranking(INT)),
  dense_rank: inCapitals(ranking(INT)),
  percent_rank: inCapitals(ranking(DOUBLE)),
  cume_dist: ranking(DOUBLE),
  ntile: {
    role: "window",
    arity: [1, 1],
    bind: ([count]) => ({ args: [positive(count)], type: INT, nullable: false }),
  },
  nth_value: {
    role: "window",
    arity: [2, 2],
    takesIgnoreNulls: true,
    bind: ([value, place]) => ({ args: [value, positive(place)], type: value.type }),
  },
  lag: neighbour,
  lead: neighbour,
};
