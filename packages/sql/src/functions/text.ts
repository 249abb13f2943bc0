import type { Typed } from "../plan/resolved.js";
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
import { cast, coerce, literal, Mismatch, option, unify } from "./coercion.js";
import {
  type Binding,
  constantOf,
  type Definition,
  type Definitions,
  fixed,
  synonyms,
  withDefaults,
} from "./definition.js";

/** Spark treats bytes as bytes in these functions, so they must not be read as text. */
export function text(value: Typed): Typed {
  if (value.type.name === "binary") throw new Mismatch("a BINARY argument", "UNSUPPORTED");
  return coerce(value, STRING);
}

const ofText = fixed([STRING], STRING);

const textTest: Definition = {
  arity: [2, 2],
  bind: (args) => ({ args: args.map(text), type: BOOLEAN }),
};

/** With two arguments, the first holds the characters to take away. */
function trimmer(side: string): Definition {
  return {
    arity: [1, 2],
    label: (args, name) =>
      args.length > 1 ? `TRIM(${side} ${args[0]} FROM ${args[1]})` : `${name}(${args[0]})`,
    bind: (args) => ({ args: args.map(text), type: STRING }),
  };
}

const textPadder = withDefaults(fixed([STRING, INT, STRING], STRING), [literal(STRING, " ")]);

const bytePadder = withDefaults(fixed([BINARY, INT, BINARY], BINARY), [
  literal(BINARY, Uint8Array.of(0)),
]);

/** Bytes stay bytes, unless they are padded with text. */
function padderFor(args: readonly Typed[]): Definition {
  const areBytes = [args[0], ...args.slice(2)].every(({ type }) => type.name === "binary");
  return areBytes ? bytePadder : textPadder;
}

const padder: Definition = {
  arity: textPadder.arity,
  label: (names, name, args) => padderFor(args).label?.(names, name, args) ?? name,
  bind: (args, clock) => padderFor(args).bind(args, clock),
};

const locator = withDefaults(fixed([STRING, STRING, INT], INT), [literal(INT, 1n)]);

function bindNumberFormat([value, places]: readonly Typed[]): Binding {
  const digits = isIntegral(places.type) ? Number(constantOf(places) ?? -1) : -1;
  const isExact = isIntegral(value.type) || isFloating(value.type);
  if (digits < 0 || digits > 15 || !isExact) {
    throw new Mismatch("anything but an integer or a DOUBLE, with 0 to 15 places,", "UNSUPPORTED");
  }
  return { args: [value, option(INT, BigInt(digits))], type: STRING, nullable: true };
}

const length: Definition = {
  arity: [1, 1],
  bind: ([value]) =>
    value.type.name === "binary"
      ? { op: "octet_length", args: [value], type: INT }
      : { args: [text(value)], type: INT },
};

const substring: Definition = {
  arity: [2, 3],
  label: ([x, from, length = "2147483647"], name) => `${name}(${x}, ${from}, ${length})`,
  bind: ([value, ...range]) => ({
    args: [text(value), ...range.map((arg) => coerce(arg, INT))],
    type: STRING,
  }),
};

export const TEXT: Definitions = {
  concat: {
    arity: [1, Infinity],
    bind(given) {
      const args = given[0].type.name === "array" ? unify(given) : given.map(text);
      return { args, type: args[0].type };
    },
  },
  concat_ws: {
    arity: [2, Infinity],
    bind: (given) => ({
      args: given.map((arg) =>
        arg.type.name === "array" ? cast(arg, arrayOf(STRING)) : text(arg),
      ),
      type: STRING,
      nullable: given[0].nullable,
    }),
  },
  ...synonyms(["length", "len", "char_length", "character_length"], length),
  ...synonyms(["upper", "ucase"], ofText),
  ...synonyms(["lower", "lcase"], ofText),
  initcap: ofText,
  trim: trimmer("BOTH"),
  ltrim: trimmer("LEADING"),
  rtrim: trimmer("TRAILING"),
  lpad: padder,
  rpad: padder,
  left: fixed([STRING, INT], STRING),
  right: fixed([STRING, INT], STRING),
  ...synonyms(["locate", "position"], locator),
  repeat: fixed([STRING, INT], STRING),
  reverse: {
    arity: [1, 1],
    bind([value]) {
      const arg = value.type.name === "array" ? value : text(value);
      return { args: [arg], type: arg.type };
    },
  },
  translate: fixed([STRING, STRING, STRING], STRING),
  split_part: fixed([STRING, STRING, INT], STRING),
  substring_index: fixed([STRING, STRING, INT], STRING),
  ...synonyms(["chr", "char"], fixed([BIGINT], STRING)),
  space: fixed([INT], STRING),
  octet_length: fixed([BINARY], INT),
  format_number: { arity: [2, 2], bind: bindNumberFormat },
  ascii: fixed([STRING], INT),
  md5: fixed([BINARY], STRING),
  sha1: fixed([BINARY], STRING),
  base64: fixed([BINARY], STRING),
  hex: {
    arity: [1, 1],
    bind: ([value]) => ({
      args: [coerce(value, isNumeric(value.type) ? BIGINT : BINARY)],
      type: STRING,
    }),
  },
  unhex: fixed([STRING], BINARY, true),
  ...synonyms(["substring", "substr"], substring),
  replace: withDefaults(fixed([STRING, STRING, STRING], STRING), [literal(STRING, "")]),
  instr: fixed([STRING, STRING], INT),
  startswith: textTest,
  endswith: textTest,
  contains: textTest,
};
