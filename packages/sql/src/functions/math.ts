import type { Typed } from "../plan/resolved.js";
import { DOUBLE } from "../types/sql-types.js";
import { cast, coerce, literal, Mismatch, numeric, option } from "./coercion.js";
import {
  type Binding,
  canonical,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
  inCapitals,
  withDefaults,
} from "./definition.js";

import * as types from "../types/sql-types.js";

const ofDouble = fixed([DOUBLE], DOUBLE, true);
const ofTwoDoubles = fixed([DOUBLE, DOUBLE], DOUBLE);

const SHOWN_IN_CAPITALS =
  "sqrt cbrt exp log2 log10 sin cos tan asin acos atan sinh cosh tanh degrees radians signum";

const toWhole: Definition = {
  arity: [1, 2],
  bind([given, ...places]) {
    if (places.length > 0) throw new Mismatch("a number of places", "UNSUPPORTED");
    const arg = numeric(given);
    if (arg.type.name === "decimal") {
      const { precision, scale } = arg.type;
      return {
        args: [arg],
        type: scale === 0 ? arg.type : types.decimal(precision - scale + 1, 0),
      };
    }
    if (arg.type.name === "bigint") return { args: [arg], type: arg.type };
    return { args: [cast(arg, DOUBLE)], type: types.BIGINT, nullable: true };
  },
};

function bindRound([value, given]: readonly Typed[]): Binding {
  const arg = numeric(value);
  const places = constantOf(coerce(given, types.INT));
  if (typeof places !== "bigint" || places > 15n || places < -15n) {
    throw new Mismatch("a number of places outside -15 to 15", "UNSUPPORTED");
  }
  const args = [arg, option(types.INT, places)];
  if (arg.type.name !== "decimal") return { args, type: arg.type, nullable: true };
  const digits = Number(places);
  const whole = arg.type.precision - arg.type.scale + 1;
  const scale = Math.max(0, Math.min(arg.type.scale, digits));
  const precision = Math.min(types.MAX_PRECISION, Math.max(whole + scale, 1 - digits));
  return { args, type: types.decimal(precision, scale), nullable: true };
}

const rounding = withDefaults({ arity: [2, 2], bind: bindRound }, [literal(types.INT, 0n)]);

let draws = 0;

export const MATH: Definitions = {
  ...Object.fromEntries(SHOWN_IN_CAPITALS.split(" ").map((name) => [name, inCapitals(ofDouble)])),
  abs: { arity: [1, 1], bind: ([x]) => ({ args: [numeric(x)], type: numeric(x).type }) },
  round: rounding,
  bround: rounding,
  rint: ofDouble,
  floor: inCapitals(toWhole),
  ceil: inCapitals(toWhole),
  ceiling: canonical("ceil", toWhole),
  ln: ofDouble,
  log: {
    arity: [1, 2],
    label: (args) => (args.length > 1 ? `LOG(${args.join(", ")})` : `LOG(E(), ${args[0]})`),
    bind: (args) => ({
      args: args.map((arg) => coerce(arg, DOUBLE)),
      type: DOUBLE,
      nullable: true,
    }),
  },
  atan2: inCapitals(ofTwoDoubles),
  hypot: inCapitals(ofTwoDoubles),
  pow: ofTwoDoubles,
  power: canonical("pow", inCapitals(ofTwoDoubles)),
  sign: canonical("signum", ofDouble),
  e: inCapitals(fixed([], DOUBLE)),
  pi: inCapitals(fixed([], DOUBLE)),
  rand: {
    arity: [0, 1],
    bind(args) {
      if (args.length > 0) throw new Mismatch("a seed", "UNSUPPORTED");
      return { args, type: DOUBLE, draw: draws++ };
    },
  },
  isnan: fixed([DOUBLE], types.BOOLEAN, false),
  nanvl: {
    arity: [2, 2],
    bind(given) {
      const type = given.every((arg) => arg.type.name === "float") ? types.FLOAT : DOUBLE;
      return { args: given.map((arg) => coerce(arg, type)), type };
    },
  },
  width_bucket: fixed([DOUBLE, DOUBLE, DOUBLE, types.BIGINT], types.BIGINT, true),
};
