// Comparisons, Boolean logic and choices between values.
import {
  childrenOf,
  contains,
  equivalent,
  isAggregate,
  isRandom,
  type Typed,
} from "../plan/resolved.js";
import {
  BIGINT,
  BOOLEAN,
  catalogText,
  DATE,
  DOUBLE,
  FLOAT,
  INT,
  isInterval,
  type SqlType,
  STRING,
  TIMESTAMP,
} from "../types/sql-types.js";
import { cast, coerce, condition, literal, Mismatch, unify } from "./coercion.js";
import { comparable } from "./compared-times.js";
import {
  type Binding,
  canonical,
  constant,
  type Definition,
  type Definitions,
  fixed,
  identity,
} from "./definition.js";

/** An OR with more operands is searched for runs that an IN can stand for. */
const LONGEST_PLAIN_OR = 200;

function comparison(nullable?: boolean): Definition {
  return {
    arity: [2, 2],
    label: ([a, b], symbol) => `(${a} ${symbol} ${b})`,
    bind: (args, { zone }) => ({ args: comparable(args, zone), type: BOOLEAN, nullable }),
  };
}

function connective(word: string): Definition {
  return {
    arity: [2, Infinity],
    label: (names) => names.reduce((left, right) => `(${left} ${word} ${right})`),
    bind: (args) => ({
      args: (word === "OR" ? withLists(args) : args).map((arg) => coerce(arg, BOOLEAN)),
      type: BOOLEAN,
    }),
  };
}

/** In a long OR, each run such as `x = 1 OR x = 2` becomes an IN, which is a single lookup. */
function withLists(operands: readonly Typed[]): readonly Typed[] {
  if (operands.length <= LONGEST_PLAIN_OR) return operands;
  const runs: Typed[][] = [];
  for (const operand of operands) {
    const run = runs.at(-1);
    const [compared, previous] = [comparedIn(operand), run && comparedIn(run[0])];
    if (run && compared && previous && equivalent(compared, previous)) run.push(operand);
    else runs.push([operand]);
  }
  return runs.map(([first, ...rest]) => {
    if (first.kind !== "operation" || rest.length === 0) return first;
    const args = [...first.args, ...rest.map((test) => childrenOf(test)[1])];
    const nullable = args.some((arg) => arg.nullable);
    return { ...first, op: "in", name: inText(args.map((arg) => arg.name)), nullable, args };
  });
}

/** The `x` of `x = literal`, if it is the same each time that it is computed. */
function comparedIn(test: Typed): Typed | undefined {
  if (test.kind !== "operation" || test.op !== "=") return undefined;
  const [left, right] = test.args;
  return right.kind === "literal" && !contains(left, isRandom) ? left : undefined;
}

export function inText([a, ...list]: readonly string[]): string {
  return `(${a} IN (${list.join(", ")}))`;
}

function nullTest(words: string): Definition {
  return {
    arity: [1, 1],
    label: ([a]) => `(${a} ${words})`,
    bind: (args) => ({ args, type: BOOLEAN, nullable: false }),
  };
}

/** Gives one of its arguments, and null only if all are null. */
function pick(least: number, most = Infinity): Definition {
  return {
    arity: [least, most],
    bind(given) {
      const args = unify(given);
      return { args, type: args[0].type, nullable: args.every((arg) => arg.nullable) };
    },
  };
}

export function caseText(parts: readonly string[]): string {
  const words = parts.map((part, index) => {
    if (index % 2 === 1) return `THEN ${part}`;
    return index === parts.length - 1 ? `ELSE ${part}` : `WHEN ${part}`;
  });
  return `CASE ${words.join(" ")} END`;
}

function bindCase(given: readonly Typed[]): Binding {
  const isValue = (index: number): boolean => index % 2 === 1 || index === given.length - 1;
  const values = unify(given.filter((_, index) => isValue(index)));
  return {
    op: "case",
    args: given.map((arg, index) => (isValue(index) ? values[index >> 1] : condition(arg))),
    type: values[0].type,
    nullable: given.length % 2 === 0 || values.some((value) => value.nullable),
  };
}

/** Each of these types has a function of its name that casts to it. */
const CONVERSIONS = [BOOLEAN, INT, BIGINT, FLOAT, DOUBLE, STRING, DATE, TIMESTAMP];

function conversion(type: SqlType): Definition {
  return { arity: [1, 1], label: ([x]) => x, bind: ([value]) => identity(cast(value, type)) };
}

/** An interval's type does not always know its fields, but the name of a literal ends with them. */
function typeNameOf({ type, name }: Typed): string {
  if (!isInterval(type) || ("unit" in type && type.unit)) return catalogText(type);
  const fields = /^INTERVAL '[^']*' ([A-Z ]+)$/.exec(name)?.[1];
  if (fields === undefined) throw new Mismatch("a computed interval", "UNSUPPORTED");
  return `interval ${fields.toLowerCase()}`;
}

export const LOGIC: Definitions = {
  ...Object.fromEntries(["=", "<", "<=", ">", ">="].map((op) => [op, comparison()])),
  "<=>": comparison(false),
  equal_null: canonical("<=>", { ...comparison(false), label: undefined }),
  and: connective("AND"),
  or: connective("OR"),
  not: { ...fixed([BOOLEAN], BOOLEAN), label: ([a]) => `(NOT ${a})` },
  isnull: nullTest("IS NULL"),
  isnotnull: nullTest("IS NOT NULL"),
  in: { ...comparison(), arity: [2, Infinity], label: inText },
  between: {
    arity: [3, 3],
    // Each end is a comparison of its own, with its own common type.
    bind: ([a, low, high], { zone }) => ({
      args: [...comparable([a, low], zone), ...comparable([a, high], zone)],
      type: BOOLEAN,
    }),
  },
  case: { arity: [2, Infinity], label: caseText, bind: bindCase },
  if: { arity: [3, 3], label: (names) => `(IF(${names.join(", ")}))`, bind: bindCase },
  coalesce: pick(1),
  nvl: canonical("coalesce", pick(2, 2)),
  ifnull: canonical("coalesce", pick(2, 2)),
  greatest: pick(2),
  least: pick(2),
  nvl2: {
    arity: [3, 3],
    bind([test, ...given]) {
      const values = unify(given);
      return { args: [test, ...values], type: values[0].type };
    },
  },
  typeof: {
    arity: [1, 1],
    bind([value]) {
      if (!contains(value, isAggregate)) return constant(STRING, typeNameOf(value));
      // An aggregate must stay in the query, since it makes the rows one group.
      const name = literal(STRING, typeNameOf(value));
      return { op: "nvl2", args: [value, name, name], type: STRING };
    },
  },
  ...Object.fromEntries(CONVERSIONS.map((type) => [type.name, conversion(type)])),
  // INSERT uses this to refuse a number that is too large, which a cast would make an infinity.
  "stored as float": fixed([DOUBLE], FLOAT),
  // INSERT uses this to bring a time to the unit of its table, which the writer then does.
  "stored as time": { arity: [1, 1], bind: ([time]) => identity(coerce(time, TIMESTAMP)) },
  // INSERT marks a number that is to be a stored time, so that the analysis can warn of seconds.
  "stored as ticks": { arity: [1, 1], bind: ([ticks]) => identity(cast(ticks, BIGINT)) },
  nullif: {
    arity: [2, 2],
    // The result keeps its own type, and the comparison has the common one.
    bind: (args, { zone }) => ({
      args: [args[0], ...comparable(args, zone)],
      type: args[0].type,
      nullable: true,
    }),
  },
};
