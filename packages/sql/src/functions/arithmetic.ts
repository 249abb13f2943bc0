import type { Translation, Typed } from "../plan/resolved.js";
import type { Constant } from "../plan/tree.js";
import type { DecimalType } from "../types/sql-types.js";
import { asDecimal, cast, coerce, Mismatch, numeric, unify, wrongType } from "./coercion.js";
import type { Binding, Definition, Definitions } from "./definition.js";
import { as, decimalQuotient, raise, scaledUp, when } from "./sql-text.js";
import { bindScaledInterval, bindTimeArithmetic } from "./time-arithmetic.js";
import * as types from "../types/sql-types.js";

const LEAST_KEPT_SCALE = 6;

function infix(symbol: string, bind: Definition["bind"]): Definition {
  const label: Definition["label"] = ([a, b], [time, span]) =>
    types.isInstant(time.type) && types.isInterval(span.type)
      ? `${a} ${symbol} ${b}`
      : `(${a} ${symbol} ${b})`;
  return { arity: [2, 2], label, bind };
}

function numbers(args: readonly Typed[]): Typed[] {
  for (const arg of args) numeric(arg);
  return unify(args).map(numeric);
}

/** The operands' decimal types, if this is decimal arithmetic. */
function decimalsOf(args: readonly Typed[]): DecimalType[] | undefined {
  if (numbers(args)[0].type.name !== "decimal") return undefined;
  return args.map((arg, index) => {
    if (arg.type.name === "void") return asDecimal(args[1 - index].type);
    // An integer literal counts with only the digits it has.
    const isInteger = arg.kind === "literal" && types.isIntegral(arg.type) && arg.value !== null;
    if (!isInteger) return asDecimal(arg.type);
    return types.decimal(String(arg.value).replace("-", "").length, 0);
  });
}

/** When the digits run out, Spark gives up fraction to keep the whole part. */
function bounded(whole: number, scale: number): DecimalType {
  if (whole + scale <= types.MAX_PRECISION) return types.decimal(whole + scale, scale);
  const kept = Math.max(types.MAX_PRECISION - whole, Math.min(scale, LEAST_KEPT_SCALE));
  return types.decimal(types.MAX_PRECISION, kept);
}

function wholeDigits(type: DecimalType): number {
  return type.precision - type.scale;
}

function bindBasic(symbol: "+" | "-" | "*", given: readonly Typed[]): Binding {
  const sql: Translation = ([a, b]) => `${a} ${symbol} ${b}`;
  const decimals = decimalsOf(given);
  if (!decimals) {
    const args = numbers(given);
    const { type } = args[0];
    return { args, type, sql, fold: (values) => foldIntegers(symbol, values, type) };
  }
  const [a, b] = decimals;
  const type =
    symbol === "*"
      ? bounded(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale)
      : bounded(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));
  if (symbol === "*" && a.scale + b.scale > types.MAX_PRECISION) {
    throw new Mismatch("a product with over 38 decimal places", "UNSUPPORTED");
  }
  // DuckDB would otherwise stay within 18 digits, and overflow.
  const args = given.map((arg, index) => cast(arg, types.decimal(38, decimals[index].scale)));
  return { args, type, sql, nullable: true };
}

function foldIntegers(
  symbol: string,
  [a, b]: readonly Constant[],
  type: types.SqlType,
): bigint | undefined {
  if (typeof a !== "bigint" || typeof b !== "bigint") return undefined;
  const value = symbol === "*" ? a * b : symbol === "+" ? a + b : a - b;
  return types.fitsInteger(value, type) ? value : undefined;
}

function bindTryDivide(given: readonly Typed[]): Binding {
  const binding = bindDivide(given);
  return { ...binding, sql: (args, invoke) => when(`${args[1]} <> 0`, binding.sql(args, invoke)) };
}

/** As on the JVM, only the low bits of the distance count, and bits that leave are lost. */
function shift(isLeft: boolean): Definition {
  return {
    arity: [2, 2],
    bind([value, distance]) {
      if (!types.isIntegral(value.type)) throw wrongType(value, "an integer");
      const type = value.type.name === "bigint" ? types.BIGINT : types.INT;
      const bits = BigInt(types.integerBits(type));
      const [half, mask] = [2n ** (bits - 1n), 2n ** bits - 1n].map((number) =>
        as(String(number), "HUGEINT"),
      );
      const sql: Translation = ([x, by]) => {
        const places = `(${by} & ${bits - 1n})`;
        if (!isLeft) return `${x} >> ${places}`;
        return `((${x} * (${as("1", "HUGEINT")} << ${places}) + ${half}) & ${mask}) - ${half}`;
      };
      return { args: [cast(value, type), coerce(distance, types.INT)], type, sql };
    },
  };
}

function guarded(errorClass: string, sql: Translation): Translation {
  const failure = raise(errorClass, "Division by zero. Use nullif(divisor, 0) to get NULL.");
  return (args, invoke) =>
    when(`${args[1]} = 0 AND ${args[0]} IS NOT NULL`, failure, sql(args, invoke));
}

function bindDivide(given: readonly Typed[]): Binding {
  const decimals = decimalsOf(given);
  if (!decimals) {
    const args = numbers(given).map((arg) => cast(arg, types.DOUBLE));
    const sql = guarded("DIVIDE_BY_ZERO", ([a, b]) => `${a} / ${b}`);
    return { args, type: types.DOUBLE, sql, nullable: true };
  }
  const [a, b] = decimals;
  const scale = Math.max(LEAST_KEPT_SCALE, a.scale + b.precision + 1);
  const type = bounded(wholeDigits(a) + b.scale, scale);
  const sql = guarded("DIVIDE_BY_ZERO", ([x, y]) => {
    const shift = Math.max(0, a.scale - type.scale - b.scale);
    const top = scaledUp(x, a.scale, type.scale + b.scale + shift);
    return decimalQuotient(top, scaledUp(y, b.scale, b.scale + shift), type.scale);
  });
  return { args: given.map((arg, i) => cast(arg, decimals[i])), type, sql, nullable: true };
}

function bindRemainder(given: readonly Typed[], sql: Translation): Binding {
  const args = numbers(given);
  const decimals = decimalsOf(given);
  const type = decimals
    ? bounded(Math.min(...decimals.map(wholeDigits)), Math.max(...decimals.map((d) => d.scale)))
    : args[0].type;
  return { args, type, sql: guarded("REMAINDER_BY_ZERO", sql), nullable: true };
}

function bindDiv(given: readonly Typed[]): Binding {
  const args = numbers(given);
  const { type } = args[0];
  if (types.isFloating(type)) throw wrongType(args[0], "an integer or a decimal");
  const whole = (x: string): string =>
    type.name === "decimal" ? scaledUp(x, type.scale, type.scale) : as(x, "BIGINT");
  const sql = guarded("DIVIDE_BY_ZERO", ([a, b]) => `${whole(a)} // ${whole(b)}`);
  return { args, type: types.BIGINT, sql, nullable: true };
}

function bindBitwise(given: readonly Typed[], sql: Translation): Binding {
  const args = unify(given);
  if (!types.isIntegral(args[0].type)) throw wrongType(args[0], "an integer");
  return { args, type: args[0].type, sql };
}

function sign(symbol: string): Definition {
  return {
    arity: [1, 1],
    label: ([a]) => `(${symbol} ${a})`,
    bind([given]) {
      const arg = types.isInterval(given.type) ? given : numeric(given);
      return { args: [arg], type: arg.type, sql: ([a]) => `${symbol} ${a}` };
    },
  };
}

const remainder: Definition["bind"] = (args) => bindRemainder(args, ([a, b]) => `${a} % ${b}`);

export const ARITHMETIC: Definitions = {
  "+": infix("+", (args) => bindTimeArithmetic("+", args) ?? bindBasic("+", args)),
  "-": infix("-", (args) => bindTimeArithmetic("-", args) ?? bindBasic("-", args)),
  "*": infix("*", (args) => bindScaledInterval(args) ?? bindBasic("*", args)),
  "/": infix("/", bindDivide),
  try_divide: { arity: [2, 2], bind: bindTryDivide },
  shiftleft: shift(true),
  shiftright: shift(false),
  "%": infix("%", remainder),
  div: infix("div", bindDiv),
  mod: { arity: [2, 2], bind: remainder },
  pmod: {
    arity: [2, 2],
    bind: (args) =>
      bindRemainder(args, ([a, b]) =>
        when(`${a} % ${b} < 0`, `(${a} % ${b} + ${b}) % ${b}`, `${a} % ${b}`),
      ),
  },
  negative: sign("-"),
  positive: sign("+"),
  "&": infix("&", (args) => bindBitwise(args, ([a, b]) => `${a} & ${b}`)),
  "|": infix("|", (args) => bindBitwise(args, ([a, b]) => `${a} | ${b}`)),
  "^": infix("^", (args) => bindBitwise(args, ([a, b]) => `xor(${a}, ${b})`)),
  "~": {
    arity: [1, 1],
    label: ([a]) => `~${a}`,
    bind: (args) => bindBitwise(args, ([a]) => `~${a}`),
  },
};
