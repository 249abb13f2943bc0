import type { Translation, Typed } from "../plan/resolved.js";
import { DOUBLE } from "../types/sql-types.js";
import { cast, coerce, Mismatch, numeric } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
  shownAs,
} from "./definition.js";
import { as, raise, when } from "./sql-text.js";
import * as types from "../types/sql-types.js";

const NAN = as("'nan'", DOUBLE);

function real(sql: (x: string) => string): Definition {
  return fixed([DOUBLE], DOUBLE, ([x]) => sql(x), true);
}

function logarithm(name: string): Definition {
  return real((x) => when(`${x} > 0`, `${name}(${x})`));
}

/** DuckDB fails on an infinity, where Spark gives NaN. */
function periodic(name: string): Definition {
  return shownAs(
    name,
    real((x) => when(`isinf(${x})`, NAN, `${name}(${x})`)),
  );
}

function toWhole(name: string): Definition {
  return {
    arity: [1, 2],
    bind([given, ...places]) {
      if (places.length > 0) throw new Mismatch("a number of places", "UNSUPPORTED");
      const arg = numeric(given);
      if (arg.type.name === "decimal") {
        const { precision, scale } = arg.type;
        const type = scale === 0 ? arg.type : types.decimal(precision - scale + 1, 0);
        return { args: [arg], type, sql: ([x]) => `${name}(${x})` };
      }
      if (arg.type.name === "bigint") return { args: [arg], type: arg.type, sql: ([x]) => x };
      const sql: Translation = ([x]) => {
        const failure = raise("ARITHMETIC_OVERFLOW", "This does not fit a BIGINT: ", x);
        const whole = `coalesce(TRY_CAST(${name}(${x}) AS BIGINT), ${failure})`;
        return when(`isnan(${x})`, "0", when(`${x} IS NOT NULL`, whole));
      };
      return { args: [cast(arg, DOUBLE)], type: types.BIGINT, sql, nullable: true };
    },
  };
}

function bindRound(given: readonly Typed[]): Binding {
  const arg = numeric(given[0]);
  const places = given.length > 1 ? constantOf(coerce(given[1], types.INT)) : 0n;
  if (typeof places !== "bigint" || places > 15n || places < -15n) {
    throw new Mismatch("a number of places outside -15 to 15", "UNSUPPORTED");
  }
  const digits = Number(places);
  const binding = { args: [arg, ...given.slice(1)], type: arg.type, nullable: true };
  if (arg.type.name === "decimal") {
    const whole = arg.type.precision - arg.type.scale + 1;
    const scale = Math.max(0, Math.min(arg.type.scale, digits));
    const precision = Math.min(types.MAX_PRECISION, Math.max(whole + scale, 1 - digits));
    const sql = ([x]: readonly string[]): string =>
      `round(${as(x, types.decimal(38, (arg.type as types.DecimalType).scale))}, ${digits})`;
    return { ...binding, type: types.decimal(precision, scale), sql };
  }
  if (types.isIntegral(arg.type)) {
    return { ...binding, sql: ([x]) => `round(${as(x, "DECIMAL(38,0)")}, ${digits})` };
  }
  // Spark rounds the number's shortest text: 1.005 becomes 1.01, though it is stored below that.
  const sql = ([x]: readonly string[]): string => {
    const exact = as(as(as(x, DOUBLE), "VARCHAR"), `DECIMAL(38,${Math.max(digits, 0)})`);
    const whole = as(as(`trunc(${as(x, DOUBLE)})`, "VARCHAR"), "DECIMAL(38,0)");
    const rounded = as(as(digits < 0 ? `round(${whole}, ${digits})` : exact, "VARCHAR"), arg.type);
    const tiny = `abs(${x}) < 1e${-digits - 1}`;
    return when(tiny, "0", when(`abs(${x}) < 1e${17 - Math.min(digits, 0)}`, rounded, x));
  };
  return { ...binding, sql };
}

/** A tie goes to the even neighbour. As in `round`, it is a tie in the number's shortest text. */
function bindBround(given: readonly Typed[]): Binding {
  const binding = bindRound(given);
  const digits = given.length > 1 ? Number(constantOf(coerce(given[1], types.INT))) : 0;
  const scale = binding.args[0].type.name === "decimal" ? binding.args[0].type.scale : 18;
  const exact = (sql: string): string => `TRY_CAST(${as(sql, "VARCHAR")} AS DECIMAL(38,${scale}))`;
  const step = exact(`'1e${-digits}'`);
  const sql: Translation = (args, invoke) => {
    const x = exact(types.isFloating(binding.type) ? as(args[0], DOUBLE) : args[0]);
    const rest = `(${x} % (2 * ${step}))`;
    const lower = as(as(`${x} - ${rest}`, "VARCHAR"), binding.type);
    return when(`2 * abs(${rest}) = ${step}`, lower, as(binding.sql(args, invoke), binding.type));
  };
  return { ...binding, sql };
}

/** These are NaN beyond -1 and 1, where DuckDB fails. */
function arc(name: string): Definition {
  return shownAs(
    name,
    real((x) => when(`abs(${x}) > 1`, NAN, `${name}(${x})`)),
  );
}

/** Scaled by a power of two where the squares would leave the range of a double. */
function hypotenuse([a, b]: readonly string[]): string {
  const longer = `greatest(abs(${a}), abs(${b}))`;
  const scale = when(
    `${longer} > 1e150`,
    "pow(2, 600)",
    when(`${longer} < 1e-150`, "pow(2, -600)", "1"),
  );
  return `${scale} * sqrt(pow(${a} / ${scale}, 2) + pow(${b} / ${scale}, 2))`;
}

const signum = real((x) => when(`isnan(${x}) OR ${x} = 0`, x, `sign(${x})`));

const power = fixed([DOUBLE, DOUBLE], DOUBLE, ([a, b]) =>
  when(`abs(${a}) = 1 AND NOT isfinite(${b})`, NAN, `pow(${a}, ${b})`),
);

export const MATH: Definitions = {
  abs: {
    arity: [1, 1],
    bind: ([x]) => ({ args: [numeric(x)], type: numeric(x).type, sql: ([a]) => `abs(${a})` }),
  },
  round: { arity: [1, 2], label: ([x, places = "0"]) => `round(${x}, ${places})`, bind: bindRound },
  floor: shownAs("FLOOR", toWhole("floor")),
  ceil: shownAs("CEIL", toWhole("ceil")),
  ceiling: toWhole("ceil"),
  sqrt: shownAs(
    "SQRT",
    real((x) => when(`${x} < 0`, NAN, `sqrt(${x})`)),
  ),
  exp: shownAs(
    "EXP",
    real((x) => `exp(${x})`),
  ),
  ln: logarithm("ln"),
  log10: shownAs("LOG10", logarithm("log10")),
  sin: periodic("SIN"),
  cos: periodic("COS"),
  tan: periodic("TAN"),
  asin: arc("ASIN"),
  acos: arc("ACOS"),
  ...Object.fromEntries(
    ["ATAN", "SINH", "COSH", "TANH", "CBRT", "DEGREES", "RADIANS"].map((name) => [
      name.toLowerCase(),
      shownAs(
        name,
        real((x) => `${name}(${x})`),
      ),
    ]),
  ),
  atan2: shownAs(
    "ATAN2",
    fixed([DOUBLE, DOUBLE], DOUBLE, ([y, x]) => `atan2(${y} + 0, ${x} + 0)`),
  ),
  log2: shownAs(
    "LOG2",
    real((x) => when(`${x} > 0`, `ln(${x}) / ln(2)`)),
  ),
  log: {
    arity: [1, 2],
    label: (args) => (args.length > 1 ? `LOG(${args.join(", ")})` : `LOG(E(), ${args[0]})`),
    bind: (args) => ({
      args: args.map((arg) => coerce(arg, DOUBLE)),
      type: DOUBLE,
      nullable: true,
      sql: (values) =>
        when(
          values.map((x) => `${x} > 0`).join(" AND "),
          values
            .toReversed()
            .map((x) => `ln(${x})`)
            .join(" / "),
        ),
    }),
  },
  hypot: shownAs("HYPOT", fixed([DOUBLE, DOUBLE], DOUBLE, hypotenuse)),
  sign: signum,
  signum: shownAs("SIGNUM", signum),
  rint: real((x) => when(`abs(${x}) < 4e15`, `round_even(${x}, 0)`, x)),
  bround: {
    arity: [1, 2],
    label: ([x, places = "0"]) => `bround(${x}, ${places})`,
    bind: bindBround,
  },
  e: shownAs(
    "E",
    fixed([], DOUBLE, () => "exp(1)"),
  ),
  rand: {
    arity: [0, 1],
    bind(args) {
      if (args.length > 0) throw new Mismatch("a seed", "UNSUPPORTED");
      return { args, type: DOUBLE, sql: () => "random()" };
    },
  },
  nanvl: {
    arity: [2, 2],
    bind(given) {
      const type = given.every((arg) => arg.type.name === "float") ? types.FLOAT : DOUBLE;
      return {
        args: given.map((arg) => coerce(arg, type)),
        type,
        sql: ([a, b]) => when(`isnan(${a})`, b, a),
      };
    },
  },
  width_bucket: fixed(
    [DOUBLE, DOUBLE, DOUBLE, types.BIGINT],
    types.BIGINT,
    ([x, from, to, count]) =>
      when(
        `${count} > 0 AND ${from} <> ${to} AND isfinite(${from} + ${to}) AND NOT isnan(${x})`,
        `least(greatest(floor(${count} * (${x} - ${from}) / (${to} - ${from})) + 1, 0), ${count} + 1)`,
      ),
    true,
  ),
  pow: power,
  power: shownAs("POWER", power),
  pi: shownAs(
    "PI",
    fixed([], DOUBLE, () => "pi()"),
  ),
  isnan: fixed([DOUBLE], types.BOOLEAN, ([x]) => `coalesce(isnan(${x}), false)`, false),
};
