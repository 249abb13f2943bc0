// Most operations are calls of Spark's function of the same name. These are the others.
import {
  caseText,
  constantValueOf,
  decimalText,
  equivalent,
  type Operation,
  type Typed,
  types,
} from "@tsfile-js/sql/internal";
import { as, literalSql, quoteName, quoteText, typeSql } from "./literals.js";

/** `call` writes an aggregate or a window function with the user's DISTINCT, FILTER and OVER. */
type Spelling = (args: string[], operation: Operation, call: Call) => string;
export type Call = (name: string, args: readonly string[], after?: string) => string;

const MOST_FLOAT = "3.4028235677973366e38";

const each = (names: string, spelling: Spelling): [string, Spelling][] =>
  names.split(" ").map((name) => [name, spelling]);

/** The text of an argument that the analysis has found to be a word of Spark's own. */
function wordOf(value: Typed | undefined): string {
  return value?.kind === "literal" ? String(value.value).replace(/\W/g, "") : "";
}

/** The analysis has rewritten the pattern for DuckDB, and Spark needs the user's own. */
const withPatterns: Spelling = ([x], { op, literals = [] }) => {
  const rest = literals.slice(1).map((literal) => (literal ? literalSql(literal) : "NULL"));
  return `${op}(${[x, ...rest].join(", ")})`;
};

const SPELLINGS = new Map<string, Spelling>([
  ...each(
    "= < <= > >= <=> and or + - * / % div & | ^",
    (args, { op }) => `(${args.join(` ${op} `)})`,
  ),
  // The analysis has worked out the value, or has put in the cast.
  ...each("now current_timestamp current_timezone current_date typeof", ([x]) => x),
  ...each("boolean int bigint float double string date timestamp", ([x]) => x),
  ...each("cast try_cast", ([x], { op, type, args: [{ type: from }] }) => {
    const countsDays = "unit" in from && from.unit === "day";
    return `${op}(${countsDays ? `CAST(${x} AS INTERVAL DAY)` : x} AS ${typeSql(type)})`;
  }),
  ...each("struct named_struct", (args, { type }) => {
    const names = (type as types.StructType).members.map(({ name }) => quoteText(name));
    return `named_struct(${args.map((arg, i) => `${names[i]}, ${arg}`).join(", ")})`;
  }),
  ...each("extract date_part", ([x, field], { args }) =>
    args.length > 1 ? `date_part(${field}, ${x})` : `date_part('second', ${x})`,
  ),
  ...each(
    "timestampadd timestampdiff",
    ([a, b], { op, args }) => `${op}(${wordOf(args[2])}, ${a}, ${b})`,
  ),
  ...each("rlike regexp_like regexp_extract regexp_extract_all regexp_replace split", withPatterns),
  ...each("date_format from_unixtime", withPatterns),
  ...each("to_timestamp try_to_timestamp to_date", (args, operation, call) =>
    args.length > 1 ? withPatterns(args, operation, call) : args[0],
  ),
  ...each("unix_timestamp to_unix_timestamp", (args, operation, call) =>
    args.length > 1 ? withPatterns(args, operation, call) : call(operation.op, args),
  ),
  ...each(
    "percentile percentile_approx approx_percentile",
    ([x, shares, ...accuracy], { op, type }, call) => {
      const shareType = type.name === "array" ? types.arrayOf(types.DOUBLE) : types.DOUBLE;
      return call(op, [x, as(shares, shareType), ...accuracy]);
    },
  ),
  ...each("percentile_cont percentile_disc", ([x, share], { op }, call) =>
    call(op, [share], ` WITHIN GROUP (ORDER BY ${x})`),
  ),
  ...each(
    "like ilike",
    ([x, pattern, escape = "'\\\\'"], { op }) => `(${x} ${op} ${pattern} ESCAPE ${escape})`,
  ),
  ...Object.entries<Spelling>({
    "~": ([x]) => `(~${x})`,
    not: ([x]) => `(NOT ${x})`,
    in: ([x, ...list]) => `(${x} IN (${list.join(", ")}))`,
    between: ([x, low, y, high], { args }) =>
      equivalent(args[0], args[2])
        ? `(${x} BETWEEN ${low} AND ${high})`
        : `(${x} >= ${low} AND ${y} <= ${high})`,
    nullif: ([value, , other]) => `nullif(${value}, ${other})`,
    timestamp_seconds: ([x], { args }) =>
      types.isInstant(args[0].type) ? x : `timestamp_seconds(${x})`,
    "[]": ([list, index]) => `${list}[${index}]`,
    case: (args) => `(${caseText(args)})`,
    date_trunc: ([time, unit]) => `date_trunc(${unit}, ${time})`,
    // Spark takes the deviation only as a bare literal.
    approx_count_distinct: ([x], { op, args }, call) =>
      call(op, [x, ...args.slice(1).map((deviation) => `${String(constantValueOf(deviation))}D`)]),
    median: ([x], _, call) => call("median", [x]),
    "stored as float": ([x]) => {
      const failure = "raise_error('[CAST_OVERFLOW] A value does not fit FLOAT.')";
      return `if(abs(${x}) >= ${MOST_FLOAT} AND abs(${x}) < double('inf'), ${failure}, ${x})`;
    },
    "count of totals": (args, _, call) => `coalesce(${call("sum", args)}, 0)`,
    "sum of totals": (args, _, call) => call("sum", args),
    "avg of totals": ([sum, count], _, call) =>
      `try_divide(double(${call("sum", [sum])}), ${call("sum", [count])})`,
    window: windowSql,
  }),
]);

export function operationSql(operation: Operation, args: string[], call: Call): string {
  const { op } = operation;
  const spelling = SPELLINGS.get(op);
  if (spelling) return spelling(args, operation, call);
  if (op.startsWith("member ")) {
    const { members } = operation.args[0].type as types.StructType;
    return `${args[0]}.${quoteName(members[Number(op.split(" ")[1])].name)}`;
  }
  const [name, ...modifiers] = op.split(" ");
  return call(name, args, modifiers.length > 0 ? " IGNORE NULLS" : "");
}

/** The analysis widens decimal operands for DuckDB, which on Spark would cost them their fraction. */
export function operandsOf({ op, type, args }: Operation): readonly Typed[] {
  if (type.name !== "decimal" || !["+", "-", "*"].includes(op)) return args;
  const scaleOf = (value: Typed): number => (value.type.name === "decimal" ? value.type.scale : 0);
  const narrow = args.map((arg) => {
    if (arg.kind === "literal" && typeof arg.value === "bigint") {
      const digits = decimalText(arg.value, 0).replace("-", "").length;
      return { ...arg, type: types.decimal(Math.max(digits, scaleOf(arg)), scaleOf(arg)) };
    }
    const inner = arg.kind === "operation" && arg.op === "cast" ? arg.args[0] : arg;
    const isExact = types.isIntegral(inner.type) || inner.type.name === "decimal";
    return isExact && scaleOf(inner) === scaleOf(arg) ? inner : arg;
  });
  // Two integers would overflow where the user's own casts have made room.
  return narrow.some((arg) => arg.type.name === "decimal") ? narrow : args;
}

/** Spark's own `window` rewrites the whole query, which the analysis has done already. */
function windowSql([time, length, slide, origin]: string[], { type }: Operation): string {
  const micros = `unix_micros(${time})`;
  const last = `(${micros} - pmod(${micros} - ${origin}, ${slide}))`;
  const from = (start: string): string =>
    `named_struct('start', timestamp_micros(${start}), 'end', timestamp_micros(${start} + ${length}))`;
  if (type.name !== "array") return from(last);
  return `transform(sequence(${last}, ${micros} - ${length} + 1, -${slide}), s -> ${from("s")})`;
}
