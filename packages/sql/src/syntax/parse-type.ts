import { invalid, unsupported } from "../plan/position.js";
import { Tokens } from "./tokens.js";
import * as types from "../types/sql-types.js";

const TYPE_NAMES = new Map<string, types.SqlType>(
  Object.entries({
    boolean: types.BOOLEAN,
    tinyint: types.TINYINT,
    byte: types.TINYINT,
    smallint: types.SMALLINT,
    short: types.SMALLINT,
    int: types.INT,
    integer: types.INT,
    bigint: types.BIGINT,
    long: types.BIGINT,
    float: types.FLOAT,
    real: types.FLOAT,
    double: types.DOUBLE,
    string: types.STRING,
    binary: types.BINARY,
    date: types.DATE,
    timestamp: types.TIMESTAMP,
    timestamp_ltz: types.TIMESTAMP,
  }),
);

export function parseType(tokens: Tokens): types.SqlType {
  const { at } = tokens;
  const name = tokens.name().toLowerCase();
  const simple = TYPE_NAMES.get(name);
  if (simple) return simple;
  if (name === "array" || name === "struct") return parseNested(tokens, name);
  if (!["decimal", "dec", "numeric"].includes(name)) throw unsupported(`The type ${name}`, at);
  const [precision, scale = 0] = tokens.sees("(")
    ? tokens.inParentheses(() => tokens.list(() => Number(tokens.next().value)))
    : [10];
  const isWhole = Number.isInteger(precision) && Number.isInteger(scale);
  if (!isWhole || precision < 1 || precision > types.MAX_PRECISION || scale > precision) {
    throw invalid("A DECIMAL has a precision from 1 to 38, and a scale no greater than that.", at);
  }
  return types.decimal(precision, scale);
}

function parseNested(tokens: Tokens, name: "array" | "struct"): types.SqlType {
  tokens.enter();
  tokens.expect("<");
  const type =
    name === "array" ? types.arrayOf(parseType(tokens)) : types.structOf(parseMembers(tokens));
  tokens.closeAngle();
  tokens.leave();
  return type;
}

/** Such as `time BIGINT NOT NULL, v: DOUBLE`. */
export function parseMembers(tokens: Tokens): types.Member[] {
  return tokens.list(() => {
    const name = tokens.name();
    tokens.accept(":");
    const type = parseType(tokens);
    tokens.accept("not", "null");
    return tokens.accept("comment") ? { name, type, comment: tokens.string() } : { name, type };
  });
}
