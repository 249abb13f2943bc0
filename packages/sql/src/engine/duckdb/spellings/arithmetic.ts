import { scaleOf } from "../../../functions/coercion.js";
import { as, decimalQuotient, raise, scaledUp, when } from "../sql-text.js";
import { calling, infixed, type Spelling, type Spellings } from "./spelling.js";
import { timeArithmetic } from "./time-arithmetic.js";
import * as types from "../../../types/sql-types.js";

const basic: Spelling = (sql, operation) => {
  const { op, type, args } = operation;
  if (types.isInstant(args[0].type)) return timeArithmetic(sql, operation);
  if (type.name !== "decimal") return sql.join(` ${op} `);
  // DuckDB would otherwise stay within 18 digits, and overflow.
  return sql.map((x, i) => as(x, types.decimal(38, scaleOf(args[i].type)))).join(` ${op} `);
};

/** As on the JVM, only the low bits of the distance count, and bits that leave are lost. */
const shift: Spelling = ([x, by], { op, type }) => {
  const bits = BigInt(types.integerBits(type));
  const places = `(${by} & ${bits - 1n})`;
  if (op === "shiftright") return `${x} >> ${places}`;
  const [half, mask] = [2n ** (bits - 1n), 2n ** bits - 1n].map((number) =>
    as(String(number), "HUGEINT"),
  );
  return `((${x} * (${as("1", "HUGEINT")} << ${places}) + ${half}) & ${mask}) - ${half}`;
};

function refusingZero(errorClass: string, spelling: Spelling): Spelling {
  const failure = raise(errorClass, "Division by zero. Use nullif(divisor, 0) to get NULL.");
  return (sql, operation) =>
    when(`${sql[1]} = 0 AND ${sql[0]} IS NOT NULL`, failure, spelling(sql, operation));
}

const quotient: Spelling = ([x, y], { type, args }) => {
  if (type.name !== "decimal") return `${x} / ${y}`;
  const [topScale, bottomScale] = args.map((arg) => scaleOf(arg.type));
  const extra = Math.max(0, topScale - type.scale - bottomScale);
  const top = scaledUp(x, topScale, type.scale + bottomScale + extra);
  return decimalQuotient(top, scaledUp(y, bottomScale, bottomScale + extra), type.scale);
};

const wholeQuotient: Spelling = (sql, { args: [{ type }] }) =>
  sql
    .map((x) => (type.name === "decimal" ? scaledUp(x, type.scale, type.scale) : as(x, "BIGINT")))
    .join(" // ");

export const ARITHMETIC_SQL: Spellings = {
  "+": basic,
  "-": basic,
  "*": basic,
  "/": refusingZero("DIVIDE_BY_ZERO", quotient),
  try_divide: (sql, operation) => when(`${sql[1]} <> 0`, quotient(sql, operation)),
  div: refusingZero("DIVIDE_BY_ZERO", wholeQuotient),
  "%": refusingZero("REMAINDER_BY_ZERO", infixed("%")),
  pmod: refusingZero("REMAINDER_BY_ZERO", ([a, b]) =>
    when(`${a} % ${b} < 0`, `(${a} % ${b} + ${b}) % ${b}`, `${a} % ${b}`),
  ),
  shiftleft: shift,
  shiftright: shift,
  negative: ([x]) => `- ${x}`,
  positive: ([x]) => `+ ${x}`,
  "&": infixed("&"),
  "|": infixed("|"),
  "^": calling("xor"),
  "~": ([x]) => `~${x}`,
};
