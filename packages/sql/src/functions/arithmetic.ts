import type { Typed } from "../plan/resolved.js";
import type { Constant } from "../plan/tree.js";
import type { DecimalType } from "../types/sql-types.js";
import { asDecimal, cast, coerce, Mismatch, numeric, unify, wrongType } from "./coercion.js";
import { type Binding, canonical, type Definition, type Definitions } from "./definition.js";
import { bindScaledInterval, bindTimeArithmetic } from "./time-arithmetic.js";

import * as types from "../types/sql-types.js";

const LEAST_KEPT_SCALE = 6;

function infix(bind: Definition["bind"]): Definition {
  const label: Definition["label"] = ([a, b], symbol, [time, span]) =>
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
    // An integer literal counts with only the digits it has, unless it is a TINYINT.
    const isWritten = arg.kind === "literal" && !arg.isCast && arg.value !== null;
    if (!isWritten || !types.isIntegral(arg.type) || arg.type.name === "tinyint")
      return asDecimal(arg.type);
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
  const decimals = decimalsOf(given);
  if (!decimals) {
    const args = numbers(given);
    const { type } = args[0];
    return { args, type, fold: (values) => foldIntegers(symbol, values, type) };
  }
  const [a, b] = decimals;
  const type =
    symbol === "*"
      ? bounded(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale)
      : bounded(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));
  if (symbol === "*" && a.scale + b.scale > types.MAX_PRECISION) {
    throw new Mismatch("a product with over 38 decimal places", "UNSUPPORTED");
  }
  return { args: given.map((arg, i) => cast(arg, decimals[i])), type, nullable: true };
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

const shift: Definition = {
  arity: [2, 2],
  bind([value, distance]) {
    if (!types.isIntegral(value.type)) throw wrongType(value, "an integer");
    const type = value.type.name === "bigint" ? types.BIGINT : types.INT;
    return { args: [cast(value, type), coerce(distance, types.INT)], type };
  },
};

function bindDivide(given: readonly Typed[]): Binding {
  const decimals = decimalsOf(given);
  if (!decimals) {
    const args = numbers(given).map((arg) => cast(arg, types.DOUBLE));
    return { args, type: types.DOUBLE, nullable: true };
  }
  const [a, b] = decimals;
  const scale = Math.max(LEAST_KEPT_SCALE, a.scale + b.precision + 1);
  const type = bounded(wholeDigits(a) + b.scale, scale);
  return { args: given.map((arg, i) => cast(arg, decimals[i])), type, nullable: true };
}

function bindRemainder(given: readonly Typed[]): Binding {
  const args = numbers(given);
  const decimals = decimalsOf(given);
  const type = decimals
    ? bounded(Math.min(...decimals.map(wholeDigits)), Math.max(...decimals.map((d) => d.scale)))
    : args[0].type;
  return { args, type, nullable: true };
}

function bindDiv(given: readonly Typed[]): Binding {
  const args = numbers(given);
  if (types.isFloating(args[0].type)) throw wrongType(args[0], "an integer or a decimal");
  return { args, type: types.BIGINT, nullable: true };
}

function bindBitwise(given: readonly Typed[]): Binding {
  const args = unify(given);
  if (!types.isIntegral(args[0].type)) throw wrongType(args[0], "an integer");
  return { args, type: args[0].type };
}

function sign(symbol: string): Definition {
  return {
    arity: [1, 1],
    label: ([a]) => `(${symbol} ${a})`,
    bind([given]) {
      const arg = types.isInterval(given.type) ? given : numeric(given);
      return { args: [arg], type: arg.type };
    },
  };
}

export const ARITHMETIC: Definitions = {
  "+": infix((args, { zone }) => bindTimeArithmetic("+", args, zone) ?? bindBasic("+", args)),
  "-": infix((args, { zone }) => bindTimeArithmetic("-", args, zone) ?? bindBasic("-", args)),
  "*": infix((args) => bindScaledInterval(args) ?? bindBasic("*", args)),
  "/": infix(bindDivide),
  try_divide: { arity: [2, 2], bind: bindDivide },
  shiftleft: shift,
  shiftright: shift,
  "%": infix(bindRemainder),
  div: infix(bindDiv),
  mod: canonical("%", { arity: [2, 2], bind: bindRemainder }),
  pmod: { arity: [2, 2], bind: bindRemainder },
  negative: sign("-"),
  positive: sign("+"),
  "&": infix(bindBitwise),
  "|": infix(bindBitwise),
  "^": infix(bindBitwise),
  "~": { arity: [1, 1], label: ([a]) => `~${a}`, bind: bindBitwise },
};
