import { cast, coerce, Mismatch, numeric } from "../analysis/coercion.js";
import type { Typed } from "../analysis/resolved.js";
import * as types from "../plan/types.js";
import { DOUBLE } from "../plan/types.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
} from "./definition.js";
import { as, when } from "./sql-text.js";

const NAN = as("'nan'", DOUBLE);

/** Spark prints the older mathematical functions in capitals. */
function capitals(name: string, definition: Definition): Definition {
  return { ...definition, label: (args) => `${name}(${args.join(", ")})` };
}

function real(sql: (x: string) => string): Definition {
  return fixed([DOUBLE], DOUBLE, ([x]) => sql(x), true);
}

function logarithm(name: string): Definition {
  return real((x) => when(`${x} > 0`, `${name}(${x})`));
}

/** DuckDB fails on an infinity, where Spark gives NaN. */
function periodic(name: string): Definition {
  return capitals(
    name,
    real((x) => when(`isinf(${x})`, NAN, `${name}(${x})`)),
  );
}

function toWhole(name: string): Definition {
  return {
    arity: [1, 1],
    bind([given]) {
      const arg = numeric(given);
      if (arg.type.name === "decimal") {
        const { precision, scale } = arg.type;
        const type = scale === 0 ? arg.type : types.decimal(precision - scale + 1, 0);
        return { args: [arg], type, sql: ([x]) => `${name}(${x})` };
      }
      if (arg.type.name === "bigint") return { args: [arg], type: arg.type, sql: ([x]) => x };
      // As on the JVM, NaN becomes 0 and the rest is clamped.
      const sql = ([x]: readonly string[]): string => `CASE
        WHEN isnan(${x}) THEN 0
        WHEN ${x} >= 9223372036854775807e0 THEN 9223372036854775807
        WHEN ${x} <= -9223372036854775807e0 THEN -9223372036854775807 - 1
        ELSE ${as(`${name}(${x})`, "BIGINT")} END`;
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

const power = fixed([DOUBLE, DOUBLE], DOUBLE, ([a, b]) =>
  when(`abs(${a}) = 1 AND NOT isfinite(${b})`, NAN, `pow(${a}, ${b})`),
);

export const MATH: Definitions = {
  abs: {
    arity: [1, 1],
    bind: ([x]) => ({ args: [numeric(x)], type: numeric(x).type, sql: ([a]) => `abs(${a})` }),
  },
  round: { arity: [1, 2], label: ([x, places = "0"]) => `round(${x}, ${places})`, bind: bindRound },
  floor: capitals("FLOOR", toWhole("floor")),
  ceil: capitals("CEIL", toWhole("ceil")),
  ceiling: toWhole("ceil"),
  sqrt: capitals(
    "SQRT",
    real((x) => when(`${x} < 0`, NAN, `sqrt(${x})`)),
  ),
  exp: capitals(
    "EXP",
    real((x) => `exp(${x})`),
  ),
  ln: logarithm("ln"),
  log10: capitals("LOG10", logarithm("log10")),
  sin: periodic("SIN"),
  cos: periodic("COS"),
  tan: periodic("TAN"),
  pow: power,
  power: capitals("POWER", power),
  pi: capitals(
    "PI",
    fixed([], DOUBLE, () => "pi()"),
  ),
  isnan: fixed([DOUBLE], types.BOOLEAN, ([x]) => `coalesce(isnan(${x}), false)`, false),
};
