// Most operations are calls of Spark's function of the same name. These are the others.
import { caseText, inText } from "@tsfile-js/sql/internal/engine";
import { equivalent, type Operation, optionOf } from "@tsfile-js/sql/internal/plan";
import { types } from "@tsfile-js/sql/internal/types";
import { as, quoteName, quoteText, typeSql } from "./literals.js";

/** `call` writes an aggregate or a window function with the user's DISTINCT, FILTER and so on. */
type Spelling = (args: string[], operation: Operation, call: Call) => string;
export type Call = (name: string, args: readonly string[], after?: string) => string;

const MOST_FLOAT = "3.4028235677973366e38";

const each = (names: string, spelling: Spelling): [string, Spelling][] =>
  names.split(" ").map((name) => [name, spelling]);

/** Spark takes several fractions as one array. */
function fractionsSql(fractions: readonly string[], { type }: Operation): string {
  if (type.name !== "array") return fractions[0];
  return as(`array(${fractions.join(", ")})`, types.arrayOf(types.DOUBLE));
}

const SPELLINGS = new Map<string, Spelling>([
  ...each(
    "= < <= > >= <=> and or + - * / % div & | ^",
    (args, { op }) => `(${args.join(` ${op} `)})`,
  ),
  ...each("cast try_cast", ([x], { op, type, args }) => {
    const countsDays = args.length > 1 && optionOf(args[1]) === "day";
    return `${op}(${countsDays ? `CAST(${x} AS INTERVAL DAY)` : x} AS ${typeSql(type)})`;
  }),
  // The unit is a keyword, which the analysis has taken from a list of its own.
  ...each(
    "timestampadd timestampdiff",
    ([, a, b], { op, args }) => `${op}(${String(optionOf(args[0]))}, ${a}, ${b})`,
  ),
  ...each("like ilike", ([x, pattern], { op }) => `(${x} ${op} ${pattern} ESCAPE '\\\\')`),
  ...Object.entries<Spelling>({
    identity: ([x]) => x,
    fail: ([message]) => `raise_error(${message})`,
    refuse: ([message]) => `raise_error(${message})`,
    "row position": () => "monotonically_increasing_id()",
    struct: (args, { type }) => {
      const names = (type as types.StructType).members.map(({ name }) => quoteText(name));
      return `named_struct(${args.map((arg, i) => `${names[i]}, ${arg}`).join(", ")})`;
    },
    member: ([x], { args }) => {
      const { members } = args[0].type as types.StructType;
      return `${x}.${quoteName(members[Number(optionOf(args[1]))].name)}`;
    },
    "~": ([x]) => `(~${x})`,
    not: ([x]) => `(NOT ${x})`,
    in: inText,
    between: ([x, low, y, high], { args }) =>
      equivalent(args[0], args[2])
        ? `(${x} BETWEEN ${low} AND ${high})`
        : `(${x} >= ${low} AND ${y} <= ${high})`,
    nullif: ([value, , other]) => `nullif(${value}, ${other})`,
    "second with fraction": ([x]) => `date_part('second', ${x})`,
    "[]": ([list, index]) => `${list}[${index}]`,
    case: (args) => `(${caseText(args)})`,
    date_trunc: ([time, unit]) => `date_trunc(${unit}, ${time})`,
    // Spark takes the deviation only as a bare literal.
    approx_count_distinct: ([x], { op, args }, call) =>
      call(op, [x, ...args.slice(1).map((deviation) => `${String(optionOf(deviation))}D`)]),
    percentile: ([x, ...fractions], operation, call) =>
      call("percentile", [x, fractionsSql(fractions, operation)]),
    percentile_disc: ([x, ...fractions], operation, call) =>
      call(
        "percentile_disc",
        [fractionsSql(fractions, operation)],
        ` WITHIN GROUP (ORDER BY ${x})`,
      ),
    percentile_approx: ([x, ...rest], operation, call) =>
      call("percentile_approx", [x, fractionsSql(rest.slice(0, -1), operation), ...rest.slice(-1)]),
    "stored as float": ([x]) => {
      const failure = "raise_error('[CAST_OVERFLOW] A value does not fit FLOAT.')";
      return `if(abs(${x}) >= ${MOST_FLOAT} AND abs(${x}) < double('inf'), ${failure}, ${x})`;
    },
    window: windowSql,
  }),
]);

export function operationSql(operation: Operation, args: string[], call: Call): string {
  const spelling = SPELLINGS.get(operation.op);
  return spelling ? spelling(args, operation, call) : call(operation.op, args);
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
