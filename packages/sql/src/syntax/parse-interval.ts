import { pad } from "@tsfile-js/core/internal/text";
import { invalid, type Position } from "../plan/position.js";
import type { Literal } from "../plan/tree.js";
import { BIGINT, DAY_TIME, fitsInteger, INT, YEAR_MONTH } from "../types/sql-types.js";
import { Tokens } from "./tokens.js";

/** The fields that Spark prints, from the largest, in months and then in microseconds. */
const FIELDS = [
  { name: "YEAR", size: 12n, separator: "" },
  { name: "MONTH", size: 1n, separator: "-" },
  { name: "DAY", size: 86_400_000_000n, separator: "" },
  { name: "HOUR", size: 3_600_000_000n, separator: " " },
  { name: "MINUTE", size: 60_000_000n, separator: ":" },
  { name: "SECOND", size: 1_000_000n, separator: ":" },
];
const DAY = 2;
const SECOND = 5;

interface Part {
  readonly field: number;
  readonly size: bigint;
}

const UNITS = new Map<string, Part>([
  ...FIELDS.map(({ name, size }, field) => [name.toLowerCase(), { field, size }] as const),
  ["week", { field: DAY, size: 7n * FIELDS[DAY].size }],
  ["millisecond", { field: SECOND, size: 1_000n }],
  ["microsecond", { field: SECOND, size: 1n }],
]);

function unitOf(key: string): Part | undefined {
  return UNITS.get(key.endsWith("s") ? key.slice(0, -1) : key);
}

function seesPart(tokens: Tokens, ahead: number): boolean {
  const start = ["-", "+"].includes(tokens.peek(ahead).key) ? ahead + 1 : ahead;
  const { kind } = tokens.peek(start);
  return (kind === "number" || kind === "string") && !!unitOf(tokens.peek(start + 1).key);
}

/** `INTERVAL 1 hour 30 minutes` or `INTERVAL '90 minutes'`; nothing for a column of that name. */
export function parseInterval(tokens: Tokens): Literal | undefined {
  const { at } = tokens;
  if (!seesPart(tokens, 1) && tokens.peek(1).kind !== "string") return undefined;
  tokens.next();
  if (seesPart(tokens, 0)) return intervalOf(parseParts(tokens, at), at);
  const inner = new Tokens(tokens.string());
  const parts = parseParts(inner, at);
  if (parts.length === 0 || inner.peek().kind !== "end") throw malformed(at);
  return intervalOf(parts, at);
}

function parseParts(tokens: Tokens, at: Position): Part[] {
  const parts: Part[] = [];
  while (seesPart(tokens, 0)) {
    const sign = tokens.acceptOneOf(["-", "+"]) === "-" ? -1n : 1n;
    const amount = tokens.next().value.trim();
    const unit = unitOf(tokens.next().key);
    const last = tokens.accept("to") ? unitOf(tokens.next().key) : unit;
    if (!unit || !last || last.field < unit.field) throw malformed(at);

    const negative = amount.startsWith("-");
    // With TO there is a number for each field, as in '1 02:30'.
    const numbers = amount.slice(negative ? 1 : 0).split(/[ :-]/);
    if (numbers.length !== last.field - unit.field + 1) throw malformed(at);
    for (const [index, number] of numbers.entries()) {
      const field = unit.field + index;
      const size = sizeOf(number, index === 0 ? unit.size : FIELDS[field].size, at);
      if (index > 0 && size >= FIELDS[field - 1].size) throw malformed(at);
      parts.push({ field, size: sign * (negative ? -size : size) });
    }
  }
  return parts;
}

function sizeOf(number: string, unit: bigint, at: Position): bigint {
  const [whole, fraction = "", ...rest] = number.split(".");
  const digits = whole + fraction;
  if (rest.length > 0 || !/^\d+$/.test(digits)) throw malformed(at);
  if (fraction !== "" && unit !== FIELDS[SECOND].size) throw malformed(at);
  return (BigInt(digits) * unit) / 10n ** BigInt(fraction.length);
}

function intervalOf(parts: readonly Part[], at: Position): Literal {
  const first = parts.reduce((least, part) => Math.min(least, part.field), SECOND);
  const last = parts.reduce((most, part) => Math.max(most, part.field), 0);
  if (first < DAY && last >= DAY) {
    throw invalid("An interval cannot mix years or months with smaller units.", at);
  }
  const value = parts.reduce((sum, part) => sum + part.size, 0n);
  if (!fitsInteger(value, first < DAY ? INT : BIGINT))
    throw invalid("The interval is too long.", at);
  const type = first < DAY ? YEAR_MONTH : DAY_TIME;
  return { kind: "literal", type, value, label: labelOf(value, first, last), at };
}

function labelOf(value: bigint, first: number, last: number): string {
  let rest = value < 0n ? -value : value;
  let text = value < 0n ? "-" : "";
  for (let field = first; field <= last; field++) {
    const { size, separator } = FIELDS[field];
    text += (field > first ? separator : "") + pad(rest / size, field > DAY ? 2 : 1);
    rest %= size;
  }
  if (rest > 0n) text += String(Number(rest) / 1e6).slice(1);
  const units =
    first === last ? FIELDS[first].name : `${FIELDS[first].name} TO ${FIELDS[last].name}`;
  return `INTERVAL '${text}' ${units}`;
}

function malformed(at: Position): Error {
  return invalid("Cannot read this interval. Write it like INTERVAL 1 HOUR 30 MINUTES.", at);
}

/** The microseconds in a text such as `10 minutes`. Undefined for any other, and for months. */
export function parseDuration(text: string): bigint | undefined {
  try {
    const tokens = new Tokens(text);
    tokens.accept("interval");
    const parts = parseParts(tokens, tokens.at);
    const isWhole = parts.length > 0 && tokens.peek().kind === "end";
    if (!isWhole || parts.some(({ field }) => field < DAY)) return undefined;
    return parts.reduce((sum, { size }) => sum + size, 0n);
  } catch {
    return undefined;
  }
}
