import type { Translation, Typed } from "../plan/resolved.js";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  INT,
  isFloating,
  isIntegral,
  isNumeric,
  STRING,
} from "../types/sql-types.js";
import { bindConcatenation, joinTexts } from "./arrays.js";
import { cast, coerce, literal, Mismatch } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
  withDefaults,
} from "./definition.js";
import { as, each, raise, when } from "./sql-text.js";

/** Spark treats bytes as bytes in these functions, so they must not be read as text. */
export function text(value: Typed): Typed {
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

/** With two arguments, the first holds the characters to take away. */
function trimmer(name: string, side: string): Definition {
  return {
    arity: [1, 2],
    label: (args) =>
      args.length > 1 ? `TRIM(${side} ${args[0]} FROM ${args[1]})` : `${name}(${args[0]})`,
    bind: (args) => ({
      args: args.map(text),
      type: STRING,
      sql: (values) =>
        values.length > 1 ? `${name}(${values[1]}, ${values[0]})` : `${name}(${values[0]}, ' ')`,
    }),
  };
}

function padder(name: string): Definition {
  const padded = fixed([STRING, INT, STRING], STRING, ([x, size, pad]) =>
    when(`${pad} = ''`, `left(${x}, greatest(${size}, 0))`, `${name}(${x}, ${size}, ${pad})`),
  );
  return withDefaults(name, padded, [literal(STRING, " ")]);
}

/** DuckDB counts a negative length from the other end. */
function cutter(name: string): Definition {
  return fixed(
    [STRING, INT],
    STRING,
    ([x, size]) => `${name}(${x}, ${when(`${size} < 0`, "0", size)})`,
  );
}

function locator(name: string): Definition {
  const sql: Translation = ([part, x, from]) => {
    const found = `instr(substr(${x}, ${from}), ${part})`;
    const place = when(
      `${found} > 0 AND ${from} > 0`,
      when(`${part} = ''`, "1", `${found} + ${from} - 1`),
      "0",
    );
    return when(`${from} IS NULL`, "0", when(`${x} || ${part} IS NOT NULL`, place));
  };
  return withDefaults(name, fixed([STRING, STRING, INT], INT, sql), [literal(INT, 1n)]);
}

function splitPart([x, delimiter, index]: readonly string[]): string {
  const parts = when(`${delimiter} = ''`, `[${x}]`, `string_split(${x}, ${delimiter})`);
  const part = when(
    `${index} = 0`,
    raise("INVALID_INDEX_OF_ZERO", "Parts count from 1."),
    `coalesce(${parts}[${index}], '')`,
  );
  return when(`${x} || ${delimiter} || ${index} IS NOT NULL`, part);
}

function substringIndex([x, delimiter, count]: readonly string[]): string {
  const parts = `string_split(${x}, ${delimiter})`;
  const kept = when(
    `${count} > 0`,
    `${parts}[1:${count}]`,
    `${parts}[greatest(len(${parts}) + ${count} + 1, 1):]`,
  );
  const joined = `list_reduce(${kept}, lambda joined, part: joined || ${delimiter} || part)`;
  return when(
    `${x} || ${delimiter} || ${count} IS NOT NULL`,
    when(`${count} = 0 OR ${delimiter} = ''`, "''", joined),
  );
}

/** As in Java, a tie in the number's binary value goes to the even digit. */
function bindNumberFormat([value, places]: readonly Typed[]): Binding {
  const digits = isIntegral(places.type) ? Number(constantOf(places) ?? -1) : -1;
  const isExact = isIntegral(value.type) || isFloating(value.type);
  if (digits < 0 || digits > 15 || !isExact) {
    throw new Mismatch("anything but an integer or a DOUBLE, with 0 to 15 places,", "UNSUPPORTED");
  }
  const sql: Translation = ([x]) => {
    if (isIntegral(value.type))
      return `format('{:,}', ${x}) || '${digits > 0 ? "." : ""}${"0".repeat(digits)}'`;
    const failure = raise("UNSUPPORTED", "format_number cannot write: ", x);
    const plain = `printf('%.${digits}f', ${as(x, "DOUBLE")})`;
    const whole = `format('{:,}', ${as(`split_part(ltrim(${plain}, '-'), '.', 1)`, BIGINT)})`;
    return when(`abs(${x}) >= 1e15`, failure, `regexp_replace(${plain}, '\\d+', ${whole})`);
  };
  return { args: [value, places], type: STRING, sql, nullable: true };
}

const character = fixed([BIGINT], STRING, ([x]) =>
  when(`${x} < 0`, "''", `chr(${as(`${x} % 256`, INT)})`),
);

const upper = changeCase("ŉǰΐΰևẖ-ẚὐὒὔὖᾀ-ῼﬀ-ﬗ", (x) => `upper(replace(${x}, 'ß', 'SS'))`);
const lower = changeCase("İΣ", (x) => `lower(${x})`);

const length: Definition = {
  arity: [1, 1],
  bind: ([value]) =>
    value.type.name === "binary"
      ? { args: [value], type: INT, sql: ([x]) => `octet_length(${x})` }
      : { args: [text(value)], type: INT, sql: ([x]) => `length(${x})` },
};

/** The JVM maps a few letters to several, or by their place in the word; DuckDB does not. */
function changeCase(special: string, sql: (x: string) => string): Definition {
  return fixed([STRING], STRING, ([x]) => {
    const failure = raise("UNSUPPORTED", "The case of this text cannot be changed here: ", x);
    return when(`regexp_matches(${x}, '[${special}]')`, failure, sql(x));
  });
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
  concat: {
    arity: [1, Infinity],
    bind: (args) =>
      args[0].type.name === "array"
        ? bindConcatenation(args)
        : { args: args.map(text), type: STRING, sql: (parts) => parts.join(" || ") },
  },
  concat_ws: {
    arity: [2, Infinity],
    bind: (given) => ({
      args: given.map((arg) =>
        arg.type.name === "array" ? cast(arg, arrayOf(STRING)) : text(arg),
      ),
      type: STRING,
      sql([separator, ...parts]) {
        const lists = parts.map((part, i) =>
          given[i + 1].type.name === "array" ? part : `[${part}]`,
        );
        return when(
          `${separator} IS NOT NULL`,
          joinTexts(`list_concat(${lists.join(", ")}, [])`, separator),
        );
      },
      nullable: given[0].nullable,
    }),
  },
  length,
  len: length,
  char_length: length,
  character_length: length,
  upper,
  ucase: upper,
  lower,
  lcase: lower,
  initcap: changeCase("İΣßŉǄ-ǌǰ-ǳﬀ-ﬗ", (x) => {
    const words = each(
      `string_split(lower(${x}), ' ')`,
      (word) => `upper(left(${word}, 1)) || substr(${word}, 2)`,
    );
    return `array_to_string(${words}, ' ')`;
  }),
  trim: trimmer("trim", "BOTH"),
  ltrim: trimmer("ltrim", "LEADING"),
  rtrim: trimmer("rtrim", "TRAILING"),
  lpad: padder("lpad"),
  rpad: padder("rpad"),
  left: cutter("left"),
  right: cutter("right"),
  locate: locator("locate"),
  position: locator("position"),
  repeat: fixed([STRING, INT], STRING, ([x, count]) => `repeat(${x}, ${count})`),
  reverse: {
    arity: [1, 1],
    bind: ([value]) =>
      value.type.name === "array"
        ? { args: [value], type: value.type, sql: ([x]) => `list_reverse(${x})` }
        : {
            args: [text(value)],
            type: STRING,
            sql: ([x]) => `array_to_string(list_reverse(string_split(${x}, '')), '')`,
          },
  },
  translate: fixed([STRING, STRING, STRING], STRING, (args) => `translate(${args.join(", ")})`),
  split_part: fixed([STRING, STRING, INT], STRING, splitPart),
  substring_index: fixed([STRING, STRING, INT], STRING, substringIndex),
  chr: character,
  char: character,
  space: fixed([INT], STRING, ([count]) => `repeat(' ', ${count})`),
  octet_length: fixed([BINARY], INT, ([x]) => `octet_length(${x})`),
  format_number: { arity: [2, 2], bind: bindNumberFormat },
  ascii: fixed([STRING], INT, ([x]) => `ascii(${x})`),
  md5: fixed([BINARY], STRING, ([x]) => `md5(${x})`),
  sha1: fixed([BINARY], STRING, ([x]) => `sha1(${x})`),
  base64: fixed(
    [BINARY],
    STRING,
    ([x]) =>
      `rtrim(regexp_replace(base64(${x}), '(.{76})', '\\1' || chr(13) || chr(10), 'g'), chr(13) || chr(10))`,
  ),
  hex: {
    arity: [1, 1],
    bind: ([value]) => ({
      args: [coerce(value, isNumeric(value.type) ? BIGINT : BINARY)],
      type: STRING,
      sql: ([x]) => `hex(${x})`,
    }),
  },
  unhex: fixed(
    [STRING],
    BINARY,
    ([x]) => when(`regexp_full_match(${x}, '[[:xdigit:]]*')`, `unhex(${x})`),
    true,
  ),
  substring,
  substr: {
    ...substring,
    label: ([x, from, length = "2147483647"]) => `substr(${x}, ${from}, ${length})`,
  },
  replace: withDefaults(
    "replace",
    fixed([STRING, STRING, STRING], STRING, (args) => `replace(${args.join(", ")})`),
    [literal(STRING, "")],
  ),
  instr: fixed([STRING, STRING], INT, ([a, b]) => `instr(${a}, ${b})`),
  startswith: textTest("starts_with"),
  endswith: textTest("ends_with"),
  contains: textTest("contains"),
};
