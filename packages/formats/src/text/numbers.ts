// Numbers as people write them, with either decimal mark and with or without groups of digits.

export type DecimalMark = "." | ",";

/** The ways in which a text can be read, as bits. */
export const Reading = {
  BOOLEAN: 1,
  BYTES: 2,
  /** As a double, or as a 64-bit integer, if the decimal mark is a point. */
  POINT_REAL: 4,
  POINT_WHOLE: 8,
  COMMA_REAL: 16,
  COMMA_WHOLE: 32,
} as const;

export const BY_POINT = Reading.POINT_REAL | Reading.POINT_WHOLE;
export const BY_COMMA = Reading.COMMA_REAL | Reading.COMMA_WHOLE;
export const ANY_READING = 63;

/** A leading zero makes a code, not a number. */
const SMALL_INTEGER = /^(0|-?[1-9]\d{0,14})$/;

/** With three decimals, the point might be grouping digits. */
const SMALL_DECIMAL = /^-?(0|[1-9]\d{0,14})\.(\d\d?|\d{4,})$/;

export const NOT_FINITE = /^[+-]?(nan|inf|infinity)$/i;
const PHONE_NUMBER = /^\+\d{7,}$/;
const IP_ADDRESS = /^\d+\.\d+\.\d+\.\d+$/;

const NUMBERS: Record<DecimalMark, RegExp> = {
  ".": /^[+\-−]?((0|[1-9]\d*|[1-9]\d{0,2}([,'’ \xa0\u202f]\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ",": /^[+\-−]?((0|[1-9]\d*|[1-9]\d{0,2}([.'’ \xa0\u202f]\d{3})+)(,\d+)?|,\d+)(e[+-]?\d+)?$/i,
};

export function readingsOf(text: string): number {
  if (SMALL_INTEGER.test(text)) return BY_POINT | BY_COMMA;
  if (SMALL_DECIMAL.test(text)) return Reading.POINT_REAL;
  if (PHONE_NUMBER.test(text) || IP_ADDRESS.test(text)) return 0;
  const readings = (readAs(text, ".") << 2) | (readAs(text, ",") << 4);
  if (readings !== 0) return readings;
  if (NOT_FINITE.test(text)) return Reading.POINT_REAL | Reading.COMMA_REAL;
  if (/^(true|false)$/i.test(text)) return Reading.BOOLEAN;
  return /^0x([\da-f]{2})*$/.test(text) ? Reading.BYTES : 0;
}

/** 1 if a double holds the number, plus 2 if a 64-bit integer does. */
function readAs(text: string, mark: DecimalMark): number {
  if (!NUMBERS[mark].test(text)) return 0;
  const plain = plainNumber(text, mark);
  const real = Number(plain);
  if (!/^[+-]?\d+$/.test(plain)) return Number(Number.isFinite(real));

  const whole = BigInt(plain);
  const isReal = Number.isFinite(real) && (BigInt(real) === whole || String(real) === plain);
  return Number(isReal) + 2 * Number(BigInt.asIntN(64, whole) === whole);
}

function plainNumber(text: string, mark: DecimalMark): string {
  if (mark === "." && /^[-\d.]{1,16}$/.test(text)) return text;
  const bare = text.replace(mark === "." ? /[,'’\s]/g : /[.'’\s]/g, "");
  // A double might round such a long whole number, so it counts as an integer.
  return bare
    .replace(",", ".")
    .replace("−", "-")
    .replace(/(?<=^[+-]?\d{16,19})\.0*$/, "");
}

export function parseReal(text: string, mark: DecimalMark): number {
  const plain = mark === "." ? Number(text) : NaN;
  if (!Number.isNaN(plain)) return plain;
  if (!NOT_FINITE.test(text)) return Number(plainNumber(text, mark));
  if (/nan/i.test(text)) return NaN;
  return text.startsWith("-") ? -Infinity : Infinity;
}

export function parseWhole(text: string, mark: DecimalMark): bigint {
  return BigInt(plainNumber(text, mark));
}
