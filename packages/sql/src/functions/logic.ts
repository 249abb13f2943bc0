// Comparisons, Boolean logic and choices between values.
import {
  childrenOf,
  contains,
  equivalent,
  type Translation,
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
  isNested,
  type SqlType,
  STRING,
  TIMESTAMP,
} from "../types/sql-types.js";
import { cast, coerce, condition, unify, unifyCompared } from "./coercion.js";
import { type Binding, constant, type Definition, type Definitions, fixed } from "./definition.js";
import { listExtreme, sortKey } from "./ordering.js";
import { when } from "./sql-text.js";

const GROUP_SIZE = 200;

function comparison(symbol: string): Definition {
  const isNullSafe = symbol === "<=>";
  return {
    arity: [2, 2],
    label: ([a, b]) => `(${a} ${symbol} ${b})`,
    bind(given) {
      const args = unifyCompared(given);
      const operator = isNullSafe ? " IS NOT DISTINCT FROM " : ` ${symbol} `;
      const sql: Translation = (sides) => keysOf(sides, args).join(operator);
      return { args, type: BOOLEAN, sql, nullable: isNullSafe ? false : undefined };
    },
  };
}

function keysOf(values: readonly string[], args: readonly Typed[]): string[] {
  return values.map((x, i) => sortKey(x, args[i].type));
}

function connective(word: string): Definition {
  return {
    arity: [2, Infinity],
    label: (names) => names.reduce((left, right) => `(${left} ${word} ${right})`),
    bind: (args) => ({
      args: (word === "OR" ? withLists(args) : args).map((arg) => coerce(arg, BOOLEAN)),
      type: BOOLEAN,
      sql: (operands) => joinInGroups(operands, word),
    }),
  };
}

/** In a long OR, each run such as `x = 1 OR x = 2` becomes an IN, which is a single lookup. */
function withLists(operands: readonly Typed[]): readonly Typed[] {
  if (operands.length <= GROUP_SIZE) return operands;
  const runs: Typed[][] = [];
  for (const operand of operands) {
    const run = runs.at(-1);
    const [subject, previous] = [subjectOf(operand), run && subjectOf(run[0])];
    if (run && subject && previous && equivalent(subject, previous)) run.push(operand);
    else runs.push([operand]);
  }
  return runs.map(([first, ...rest]) => {
    if (first.kind !== "operation" || rest.length === 0) return first;
    const args = [...first.args, ...rest.map((test) => childrenOf(test)[1])];
    const nullable = args.some((arg) => arg.nullable);
    const name = inLabel(args.map((arg) => arg.name));
    return { ...first, op: "in", name, nullable, args, literals: undefined, sql: inSql };
  });
}

/** What a test compares with a literal for equality, if it is the same each time it is computed. */
function subjectOf(test: Typed): Typed | undefined {
  if (test.kind !== "operation" || test.op !== "=") return undefined;
  const [subject, other] = test.args;
  const isRandom = contains(subject, (part) => part.kind === "operation" && part.op === "rand");
  return other.kind === "literal" && !isRandom ? subject : undefined;
}

function inSql([a, ...list]: readonly string[]): string {
  return `${a} IN (${list.join(", ")})`;
}

function inLabel(names: readonly string[]): string {
  return `(${inSql(names)})`;
}

/** DuckDB's time to plan one AND or OR grows with the square of its operands. */
function joinInGroups(operands: readonly string[], word: string): string {
  if (operands.length <= GROUP_SIZE) return operands.join(` ${word} `);
  const groups: string[] = [];
  for (let start = 0; start < operands.length; start += GROUP_SIZE) {
    const group = joinInGroups(operands.slice(start, start + GROUP_SIZE), word);
    // Mere brackets would be flattened again.
    groups.push(`coalesce(${group}, NULL)`);
  }
  return joinInGroups(groups, word);
}

function nullTest(words: string): Definition {
  return {
    arity: [1, 1],
    label: ([a]) => `(${a} ${words})`,
    bind: (args) => ({ args, type: BOOLEAN, sql: ([a]) => `${a} ${words}`, nullable: false }),
  };
}

/** Gives one of its arguments, and null only if all are null. */
function pick(name: string, least: number, most = Infinity): Definition {
  return {
    arity: [least, most],
    bind(given) {
      const args = unify(given);
      const [{ type }] = args;
      const sql: Translation = (values) =>
        name !== "coalesce" && isNested(type)
          ? listExtreme(name === "least" ? "min" : "max", `[${values.join(", ")}]`, type)
          : `${name}(${values.join(", ")})`;
      return { args, type, sql, nullable: args.every((arg) => arg.nullable) };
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
    args: given.map((arg, index) => (isValue(index) ? values[index >> 1] : condition(arg))),
    type: values[0].type,
    sql: caseText,
    nullable: given.length % 2 === 0 || values.some((value) => value.nullable),
  };
}

/** Each of these types has a function of its name that casts to it. */
const CONVERSIONS = [BOOLEAN, INT, BIGINT, FLOAT, DOUBLE, STRING, DATE, TIMESTAMP];

function conversion(type: SqlType): Definition {
  return {
    arity: [1, 1],
    label: ([x]) => x,
    bind: ([value]) => ({ args: [cast(value, type)], type, sql: ([x]) => x, fold: ([x]) => x }),
  };
}

export const LOGIC: Definitions = {
  ...Object.fromEntries(["=", "<", "<=", ">", ">=", "<=>"].map((op) => [op, comparison(op)])),
  and: connective("AND"),
  or: connective("OR"),
  not: {
    arity: [1, 1],
    label: ([a]) => `(NOT ${a})`,
    bind: ([a]) => ({ args: [coerce(a, BOOLEAN)], type: BOOLEAN, sql: ([x]) => `NOT ${x}` }),
  },
  isnull: nullTest("IS NULL"),
  isnotnull: nullTest("IS NOT NULL"),
  in: {
    arity: [2, Infinity],
    label: inLabel,
    bind: (args) => ({ args: unifyCompared(args), type: BOOLEAN, sql: inSql }),
  },
  between: {
    arity: [3, 3],
    // Each end is a comparison of its own, with its own common type.
    bind([a, low, high]) {
      const args = [...unifyCompared([a, low]), ...unifyCompared([a, high])];
      const sql: Translation = (values) => {
        const [x, from, y, to] = keysOf(values, args);
        return `${x} >= ${from} AND ${y} <= ${to}`;
      };
      return { args, type: BOOLEAN, sql };
    },
  },
  case: { arity: [2, Infinity], label: caseText, bind: bindCase },
  if: { arity: [3, 3], label: (names) => `(IF(${names.join(", ")}))`, bind: bindCase },
  coalesce: pick("coalesce", 1),
  nvl: pick("coalesce", 2, 2),
  ifnull: pick("coalesce", 2, 2),
  greatest: pick("greatest", 2),
  least: pick("least", 2),
  nvl2: {
    arity: [3, 3],
    bind([test, ...given]) {
      const values = unify(given);
      const sql: Translation = ([x, a, b]) => when(`${x} IS NOT NULL`, a, b);
      return { args: [test, ...values], type: values[0].type, sql };
    },
  },
  equal_null: { ...comparison("<=>"), label: undefined },
  typeof: { arity: [1, 1], bind: ([value]) => constant(STRING, catalogText(value.type)) },
  ...Object.fromEntries(CONVERSIONS.map((type) => [type.name, conversion(type)])),
  // For INSERT. A cast would store an infinity.
  "stored as float": fixed([DOUBLE], FLOAT, ([x]) => x),
  nullif: {
    arity: [2, 2],
    bind: (args) => ({
      args: [args[0], ...unifyCompared(args)],
      type: args[0].type,
      sql: ([value, a, b]) => when(`${a} = ${b}`, "NULL", value),
      nullable: true,
    }),
  },
};
