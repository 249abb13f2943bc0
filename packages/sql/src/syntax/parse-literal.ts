import { parseHex, parseNumber } from "@tsfile-js/core/internal/text";
import { invalid, type Position, unsupported } from "../plan/position.js";
import type { Literal } from "../plan/tree.js";
import { daysOf, microsOf } from "../types/instants.js";
import { parseInterval } from "./parse-interval.js";
import type { Tokens } from "./tokens.js";
import * as types from "../types/sql-types.js";

const INTEGER_SUFFIXES = new Map([
  ["y", [types.TINYINT]],
  ["s", [types.SMALLINT]],
  ["l", [types.BIGINT]],
  ["", [types.INT, types.BIGINT]],
]);

/** IoTDB writes times without quotes. A date alone is not one, since it is also a subtraction. */
const BARE_TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?(?![\w.])/y;

/** The literal that comes next, if one does. */
export function parseLiteral(tokens: Tokens): Literal | undefined {
  const { at } = tokens;
  const { kind, key } = tokens.peek();
  const following = tokens.peek(1).kind;
  if (kind === "string") return { kind: "literal", type: types.STRING, value: tokens.string(), at };
  if (kind === "number") {
    const time = tokens.acceptText(BARE_TIME);
    return time ? typedLiteral("timestamp", time, at) : numberLiteral("", tokens.next().value, at);
  }
  if (following === "number" && tokens.accept("-")) {
    return numberLiteral("-", tokens.next().value, at);
  }
  if (tokens.accept("null")) return { kind: "literal", type: types.VOID, value: null, at };
  if (tokens.acceptOneOf(["true", "false"])) {
    return { kind: "literal", type: types.BOOLEAN, value: key === "true", at };
  }
  if (key === "interval") return parseInterval(tokens);
  if (following !== "string") return undefined;
  if (key === "timestamp_ntz" || key === "time") throw unsupported(`The type ${key}`, at);
  if (!tokens.acceptOneOf(["date", "timestamp", "timestamp_ltz", "x"])) return undefined;
  return typedLiteral(key, tokens.string(), at);
}

function typedLiteral(key: string, text: string, at: Position): Literal {
  if (key === "x") {
    const value = parseHex(text);
    if (!value) throw invalid(`X'${text}' is not hexadecimal.`, at);
    return { kind: "literal", type: types.BINARY, value, at };
  }
  const { value, isLocal = false } =
    key === "date" ? { value: daysOf(text) } : (microsOf(text) ?? {});
  if (value === undefined) {
    const example = key === "date" ? "2024-02-29" : "2024-02-29 12:00:00+01:00";
    throw invalid(`Cannot read '${text}' as a ${key}. Write it like '${example}'.`, at);
  }
  return {
    kind: "literal",
    type: key === "date" ? types.DATE : types.TIMESTAMP,
    value,
    isLocal,
    at,
  };
}

function numberLiteral(sign: string, written: string, at: Position): Literal {
  const number = parseNumber(written);
  if (!number) {
    throw invalid(`${written} is not a number. If it is a name, put it in backquotes.`, at);
  }
  const { digits, suffix } = number;
  const outOfRange = (): Error => invalid(`${sign}${written} does not fit its type.`, at);

  if (suffix === "d" || suffix === "f" || (suffix === "" && digits.includes("e"))) {
    const value = suffix === "f" ? Math.fround(Number(sign + digits)) : Number(sign + digits);
    if (!Number.isFinite(value)) throw outOfRange();
    return { kind: "literal", type: suffix === "f" ? types.FLOAT : types.DOUBLE, value, at };
  }
  if (digits.includes("e")) throw unsupported("An exponent in an exact number", at);
  const [whole, fraction = ""] = digits.split(".");
  const value = BigInt(sign + whole + fraction);
  const candidates = digits.includes(".") ? [] : (INTEGER_SUFFIXES.get(suffix) ?? []);
  const type = candidates.find((candidate) => types.fitsInteger(value, candidate));
  if (type) return { kind: "literal", type, value, at };

  const precision = Math.max(BigInt(whole + fraction).toString().length, fraction.length);
  if ((suffix !== "" && suffix !== "bd") || precision > types.MAX_PRECISION) throw outOfRange();
  return { kind: "literal", type: types.decimal(precision, fraction.length), value, at };
}
