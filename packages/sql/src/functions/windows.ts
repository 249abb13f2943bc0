import type { Translation, Typed } from "../plan/resolved.js";
import { DOUBLE, INT } from "../types/sql-types.js";
import { direct } from "./aggregates.js";
import { coerce, Mismatch } from "./coercion.js";
import { constantOf, type Definition, type Definitions, fixed } from "./definition.js";
import * as types from "../types/sql-types.js";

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

function positive(value: Typed): Typed {
  const count = coerce(value, INT);
  if (Number(constantOf(count)) > 0) return count;
  throw new Mismatch(`${value.name} is not above 0`);
}

export const WINDOWS: Definitions = {
  row_number: ranking("row_number", INT),
  rank: ranking("rank", INT, "RANK"),
  dense_rank: ranking("dense_rank", INT, "DENSE_RANK"),
  percent_rank: ranking("percent_rank", DOUBLE, "PERCENT_RANK"),
  cume_dist: ranking("cume_dist", DOUBLE),
  ntile: {
    role: "window",
    arity: [1, 1],
    bind: ([count]) => ({
      args: [positive(count)],
      type: INT,
      sql: direct("ntile"),
      nullable: false,
    }),
  },
  nth_value: {
    role: "window",
    arity: [2, 2],
    takesIgnoreNulls: true,
    bind: ([value, place], ignoreNulls) => ({
      args: [value, positive(place)],
      type: value.type,
      sql: (args, invoke) => invoke("nth_value", args.join(", "), ignoreNulls),
    }),
  },
  lag: neighbour("lag"),
  lead: neighbour("lead"),
};
