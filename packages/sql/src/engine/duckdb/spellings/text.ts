import { optionOf } from "../../../plan/resolved.js";
import { BIGINT, INT, isIntegral } from "../../../types/sql-types.js";
import { as, each, raise, when } from "../sql-text.js";
import { calling, infixed, type Spelling, type Spellings } from "./spelling.js";

/** With two arguments, the first holds the characters to take away. */
const trim: Spelling = (sql, { op }) =>
  sql.length > 1 ? `${op}(${sql[1]}, ${sql[0]})` : `${op}(${sql[0]}, ' ')`;

function padText(op: string, x: string, size: string, filler: string): string {
  const shortened = `left(${x}, ${when(`${size} < 0`, "0", size)})`;
  return when(`${filler} = ''`, shortened, `${op}(${x}, ${size}, ${filler})`);
}

/** DuckDB pads only text, so bytes are padded as their hex digits. */
const pad: Spelling = ([x, size, filler], { op, type }) =>
  type.name === "binary"
    ? `unhex(${padText(op, `hex(${x})`, `2 * ${size}`, `hex(${filler})`)})`
    : padText(op, x, size, filler);

/** DuckDB counts a negative length from the other end. */
const cut: Spelling = ([x, size], { op }) => `${op}(${x}, ${when(`${size} < 0`, "0", size)})`;

function locate([part, x, from]: readonly string[]): string {
  const found = `instr(substr(${x}, ${from}), ${part})`;
  const place = when(
    `${found} > 0 AND ${from} > 0`,
    when(`${part} = ''`, "1", `${found} + ${from} - 1`),
    "0",
  );
  return when(`${from} IS NULL`, "0", when(`${x} || ${part} IS NOT NULL`, place));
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
const formatNumber: Spelling = ([x], { args: [value, places] }) => {
  const digits = Number(optionOf(places));
  if (isIntegral(value.type)) {
    return `format('{:,}', ${x}) || '${digits > 0 ? "." : ""}${"0".repeat(digits)}'`;
  }
  const failure = raise("UNSUPPORTED", "format_number cannot write: ", x);
  const plain = `printf('%.${digits}f', ${as(x, "DOUBLE")})`;
  const whole = `format('{:,}', ${as(`split_part(ltrim(${plain}, '-'), '.', 1)`, BIGINT)})`;
  return when(`abs(${x}) >= 1e15`, failure, `regexp_replace(${plain}, '\\d+', ${whole})`);
};

/** The JVM maps the `special` letters to several, or by their place in the word; DuckDB does not. */
function changeCase(special: string, change: (x: string) => string): Spelling {
  return ([x]) => {
    const failure = raise("UNSUPPORTED", "The case of this text cannot be changed here: ", x);
    return when(`regexp_matches(${x}, '[${special}]')`, failure, change(x));
  };
}

function substring([x, from, length = "2147483647"]: readonly string[]): string {
  const start = when(`${from} < 0`, `length(${x}) + ${from}`, `greatest(${from} - 1, 0)`);
  const first = `greatest(${start}, 0)`;
  const count = `greatest(${as(start, "BIGINT")} + ${length} - ${first}, 0)`;
  return when(
    `${from} IS NOT NULL AND ${length} IS NOT NULL`,
    `substr(${x}, ${first} + 1, ${count})`,
  );
}

/** Passes over nulls. Unlike DuckDB's own function, it takes a separator that varies. */
function joinTexts(list: string, separator: string): string {
  const items = each(list, (item) => `${separator} || ${item}`);
  return `substr(coalesce(list_aggr(${items}, 'string_agg', ''), ''), length(${separator}) + 1)`;
}

export const TEXT_SQL: Spellings = {
  concat: infixed("||"),
  concat_ws([separator, ...parts], { args }) {
    const lists = parts.map((part, i) => (args[i + 1].type.name === "array" ? part : `[${part}]`));
    return when(
      `${separator} IS NOT NULL`,
      joinTexts(`list_concat(${lists.join(", ")}, [])`, separator),
    );
  },
  array_join: ([list, separator]) => when(`${list} IS NOT NULL`, joinTexts(list, separator)),
  upper: changeCase("ŉǰΐΰևẖ-ẚὐὒὔὖᾀ-ῼﬀ-ﬗ", (x) => `upper(replace(${x}, 'ß', 'SS'))`),
  lower: changeCase("İΣ", (x) => `lower(${x})`),
  initcap: changeCase("İΣßŉǄ-ǌǰ-ǳﬀ-ﬗ", (x) => {
    const words = each(
      `string_split(lower(${x}), ' ')`,
      (word) => `upper(left(${word}, 1)) || substr(${word}, 2)`,
    );
    return `array_to_string(${words}, ' ')`;
  }),
  trim,
  ltrim: trim,
  rtrim: trim,
  lpad: pad,
  rpad: pad,
  left: cut,
  right: cut,
  locate,
  reverse: ([x], { type }) =>
    type.name === "array"
      ? `list_reverse(${x})`
      : `array_to_string(list_reverse(string_split(${x}, '')), '')`,
  split_part: splitPart,
  substring_index: substringIndex,
  substring,
  chr: ([x]) => when(`${x} < 0`, "''", `chr(${as(`${x} % 256`, INT)})`),
  space: ([count]) => `repeat(' ', ${count})`,
  format_number: formatNumber,
  // Spark breaks the text into lines, as MIME does.
  base64: ([x]) =>
    `rtrim(regexp_replace(base64(${x}), '(.{76})', '\\1' || chr(13) || chr(10), 'g'), chr(13) || chr(10))`,
  unhex: ([x]) => when(`regexp_full_match(${x}, '[[:xdigit:]]*')`, `unhex(${x})`),
  startswith: calling("starts_with"),
  endswith: calling("ends_with"),
};
