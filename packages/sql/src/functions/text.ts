import { coerce, literal, Mismatch } from "../analysis/coercion.js";
import type { Typed } from "../analysis/resolved.js";
import { BOOLEAN, INT, STRING } from "../plan/types.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
} from "./definition.js";
import { as, raise, when } from "./sql-text.js";

/** Spark treats bytes as bytes in these functions, so they must not be read as text. */
function text(value: Typed): Typed {
  if (value.type.name === "binary") throw new Mismatch("a BINARY argument", "UNSUPPORTED");
  return coerce(value, STRING);
}

function textTest(name: string): Definition {
  return {
    arity: [2, 2],
    bind: (args) => ({
      args: args.map(text),
      type: BOOLEAN,
      sql: ([a, b]) => `${name}(${a}, ${b})`,
    }),
  };
}

function trimmer(name: string): Definition {
  return fixed([STRING], STRING, ([x]) => `${name}(${x}, ' ')`);
}

/** The JVM maps a few letters to several, or by their place in the word; DuckDB does not. */
function changeCase(special: string, sql: (x: string) => string): Definition {
  return fixed([STRING], STRING, ([x]) => {
    const failure = raise("UNSUPPORTED", "The case of this text cannot be changed here: ", x);
    return when(`regexp_matches(${x}, '[${special}]')`, failure, sql(x));
  });
}

/** Rewrites the pattern so that its escape is a backslash, and checks it as Spark does. */
function bindLike(given: readonly Typed[]): Binding {
  const pattern = constantOf(text(given[1]));
  const escape = given.length > 2 ? constantOf(given[2]) : "\\";
  if (typeof escape !== "string" || escape.length !== 1) {
    throw new Mismatch("ESCAPE takes one character");
  }
  let result = "";
  let escaped = false;
  for (const char of typeof pattern === "string" ? pattern : "") {
    if (escaped && !["%", "_", escape].includes(char)) {
      throw new Mismatch(`the escape character cannot come before '${char}'`);
    }
    const starts: boolean = !escaped && char === escape;
    if (!starts) result += char === "\\" || (escaped && "%_".includes(char)) ? `\\${char}` : char;
    escaped = starts;
  }
  if (escaped) throw new Mismatch("the pattern cannot end with the escape character");
  return {
    args: [coerce(given[0], STRING), literal(STRING, pattern === null ? null : result)],
    type: BOOLEAN,
    sql: ([a, b]) => `${a} LIKE ${b} ESCAPE '\\'`,
  };
}

const substring: Definition = {
  arity: [2, 3],
  label: ([x, from, length = "2147483647"]) => `substring(${x}, ${from}, ${length})`,
  bind: ([value, ...range]) => ({
    args: [text(value), ...range.map((arg) => coerce(arg, INT))],
    type: STRING,
    sql([x, from, length = "2147483647"]) {
      const start = when(`${from} < 0`, `length(${x}) + ${from}`, `greatest(${from} - 1, 0)`);
      const first = `greatest(${start}, 0)`;
      const count = `greatest(${as(start, "BIGINT")} + ${length} - ${first}, 0)`;
      return when(
        `${from} IS NOT NULL AND ${length} IS NOT NULL`,
        `substr(${x}, ${first} + 1, ${count})`,
      );
    },
  }),
};

export const TEXT: Definitions = {
  like: { arity: [2, 3], label: ([a, b]) => `${a} LIKE ${b}`, bind: bindLike },
  concat: {
    arity: [1, Infinity],
    bind: (args) => ({ args: args.map(text), type: STRING, sql: (parts) => parts.join(" || ") }),
  },
  concat_ws: {
    arity: [2, Infinity],
    bind: (args) => ({
      args: args.map(text),
      type: STRING,
      sql: (parts) => `concat_ws(${parts.join(", ")})`,
      nullable: args[0].nullable,
    }),
  },
  length: {
    arity: [1, 1],
    bind: ([value]) =>
      value.type.name === "binary"
        ? { args: [value], type: INT, sql: ([x]) => `octet_length(${x})` }
        : { args: [text(value)], type: INT, sql: ([x]) => `length(${x})` },
  },
  upper: changeCase("ŉǰΐΰևẖ-ẚὐὒὔὖᾀ-ῼﬀ-ﬗ", (x) => `upper(replace(${x}, 'ß', 'SS'))`),
  lower: changeCase("İΣ", (x) => `lower(${x})`),
  trim: trimmer("trim"),
  ltrim: trimmer("ltrim"),
  rtrim: trimmer("rtrim"),
  substring,
  substr: {
    ...substring,
    label: ([x, from, length = "2147483647"]) => `substr(${x}, ${from}, ${length})`,
  },
  replace: fixed([STRING, STRING, STRING], STRING, (args) => `replace(${args.join(", ")})`),
  instr: fixed([STRING, STRING], INT, ([a, b]) => `instr(${a}, ${b})`),
  startswith: textTest("starts_with"),
  endswith: textTest("ends_with"),
  contains: textTest("contains"),
};
