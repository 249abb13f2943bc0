import {
  isFloating,
  isInstant,
  isIntegral,
  isNested,
  isNumeric,
  sameType,
  type SqlType,
  STRING,
  typeText,
} from "../types/sql-types.js";
import {
  as,
  duckType,
  each,
  floorDivision,
  fromLocal,
  member,
  pack,
  raise,
  toLocal,
  when,
} from "./sql-text.js";

const TIME_ADVICE = "To compare a time in milliseconds with a date, write timestamp_millis(time). ";

type Cast = (operand: string) => string;

const NUMBER = String.raw`[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`;
const DAY = String.raw`\d{4}-\d\d?-\d\d?`;
const CLOCK = String.raw`([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?`;

const IMPOSSIBLE_CLOCK = String.raw`(2[4-9]|[3-9]\d):.*|\d\d?(:\d\d?)?:[6-9]\d(\D.*)?`;

/** Spark's CAST or TRY_CAST between two different types; nothing if there is no faithful one. */
export function castTranslation(from: SqlType, to: SqlType, safe: boolean): Cast | undefined {
  const plain: Cast = (x) => `${safe ? "TRY_CAST" : "CAST"}(${x} AS ${duckType(to)})`;
  if (from.name === "void") return () => as("NULL", to);
  if (to.name === "string") return toText(from);
  if (from.name === "string") return fromText(to, safe);
  if (isNested(from) || isNested(to)) return nestedCast(from, to, safe);
  if (from.name === "date" && to.name === "timestamp") return (x) => fromLocal(plain(x));
  if (from.name === "timestamp" && to.name === "date") return (x) => plain(toLocal(x));
  if (from.name === "day-time interval" && from.unit && isIntegral(to)) {
    return (x) => plain(`${x} // ${from.unit === "day" ? 86_400_000_000 : 1_000_000}`);
  }
  if (from.name === "boolean" && isNumeric(to)) return (x) => plain(as(x, "INTEGER"));
  if (from.name === "timestamp") {
    if (isIntegral(to)) return (x) => plain(floorDivision(`epoch_us(${x})`, 1_000_000));
    return isFloating(to) ? (x) => plain(`${as(`epoch_us(${x})`, "DOUBLE")} / 1e6`) : undefined;
  }
  if (!isNumeric(from)) return undefined;
  if (to.name === "boolean") return (x) => `(${x} <> 0)`;
  if (to.name === "timestamp" && !safe) {
    const wide = isFloating(from) ? "DOUBLE" : `DECIMAL(38,${"scale" in from ? from.scale : 0})`;
    return (x) => `make_timestamp(${as(`trunc(${as(x, wide)} * 1000000)`, "BIGINT")})`;
  }
  // DuckDB rounds where Spark cuts the fraction off.
  if (isIntegral(to)) return isIntegral(from) ? plain : (x) => plain(`trunc(${x})`);
  if (to.name === "decimal") {
    if (!isFloating(from)) return plain;
    // Spark rounds the number's shortest text, not its binary value.
    return (x) => when(`isfinite(${x})`, plain(as(as(x, "DOUBLE"), "VARCHAR")));
  }
  if (!isFloating(to)) return undefined;
  if (from.name === "decimal") {
    // Beyond these sizes DuckDB's own conversion rounds twice.
    const isExact = from.precision <= (to.name === "double" ? 15 : 7);
    return isExact ? plain : (x) => plain(as(x, "VARCHAR"));
  }
  if (from.name !== "double") return plain;
  return (x) => `coalesce(TRY_CAST(${x} AS FLOAT), ${as(`${x} * ${as("'inf'", "DOUBLE")}`, to)})`;
}

function nestedCast(from: SqlType, to: SqlType, safe: boolean): Cast | undefined {
  const castOf = (a: SqlType, b: SqlType): Cast | undefined =>
    sameType(a, b) ? (x) => x : castTranslation(a, b, safe);
  if (from.name === "array" && to.name === "array") {
    const inner = castOf(from.element, to.element);
    return inner && ((x) => each(x, inner));
  }
  if (from.name !== "struct" || to.name !== "struct") return undefined;
  if (from.members.length !== to.members.length) return undefined;
  const casts = from.members.map(({ type }, i) => castOf(type, to.members[i].type));
  if (!casts.every((one) => one !== undefined)) return undefined;
  return (x) => when(`${x} IS NOT NULL`, pack(casts.map((one, i) => one(member(x, i)))));
}

function toText(from: SqlType): Cast | undefined {
  if (isNested(from)) return nestedToText(from);
  if (isFloating(from)) return floatToText;
  if (from.name === "timestamp") return (x) => as(toLocal(x), "VARCHAR");
  if (from.name === "binary") return (x) => `decode(${x})`;
  if (from.name === "decimal") {
    return (x) => String.raw`regexp_replace(${as(x, "VARCHAR")}, '^(-?)\.', '\10.')`;
  }
  const isAlike = isIntegral(from) || isInstant(from) || from.name === "boolean";
  return isAlike ? (x) => as(x, "VARCHAR") : undefined;
}

function nestedToText(from: SqlType): Cast | undefined {
  const partOf = (type: SqlType): Cast | undefined => {
    const text = type.name === "string" ? (x: string) => x : castTranslation(type, STRING, false);
    return text && ((x) => `coalesce(${text(x)}, 'null')`);
  };
  if (from.name === "array") {
    const part = partOf(from.element);
    return (
      part &&
      ((x) =>
        when(
          `${x} IS NOT NULL`,
          `'[' || coalesce(list_aggr(${each(x, part)}, 'string_agg', ', '), '') || ']'`,
        ))
    );
  }
  const parts = from.name === "struct" ? from.members.map(({ type }) => partOf(type)) : [];
  if (!parts.every((part) => part !== undefined)) return undefined;
  return (x) => {
    const texts = parts.map((part, i) => part(member(x, i)));
    return when(`${x} IS NOT NULL`, `'{' || ${texts.join(" || ', ' || ")} || '}'`);
  };
}

/** DuckDB finds the same shortest digits as Java, but lays them out differently. */
function floatToText(x: string): string {
  const text = as(`abs(${x})`, "VARCHAR");
  const digits = `trim(replace(split_part(${text}, 'e', 1), '.', ''), '0')`;
  const exponent = `(CASE
    WHEN contains(${text}, 'e') THEN ${as(`split_part(${text}, 'e', 2)`, "INTEGER")}
    WHEN abs(${x}) >= 1 THEN strpos(${text}, '.') - 2
    ELSE length(ltrim(${text}, '0.')) - length(${text}) + 1 END)`;
  const sign = when(`${x} < 0`, "'-'", "''");
  const fraction = `coalesce(nullif(substr(${digits}, 2), ''), '0')`;
  return `(CASE
    WHEN isnan(${x}) THEN 'NaN'
    WHEN isinf(${x}) THEN ${sign} || 'Infinity'
    WHEN ${x} = 0 OR ${as(x, "DOUBLE")} >= 1e-3 AND ${x} < 1e7
      OR ${as(x, "DOUBLE")} <= -1e-3 AND ${x} > -1e7 THEN ${as(x, "VARCHAR")}
    ELSE ${sign} || left(${digits}, 1) || '.' || ${fraction} || 'E' || ${exponent} END)`;
}

function fromText(to: SqlType, safe: boolean): Cast | undefined {
  if (to.name === "binary") return (x) => `encode(${x})`;
  const read = textReader(to);
  if (!read) return undefined;
  return (x) => {
    const value = read(String.raw`regexp_replace(${x}, '^[\x00-\x20]+|[\x00-\x20]+$', '', 'g')`);
    if (safe) return value;
    const problem = `Cannot cast this text to ${typeText(to)}: `;
    const refusal = (start: string): string => raise("CAST_INVALID_INPUT", start + problem, x);
    const failure =
      to.name === "bigint"
        ? when(String.raw`regexp_matches(${x}, '^\d{4}-\d+-')`, refusal(TIME_ADVICE), refusal(""))
        : refusal("");
    return `coalesce(${value}, ${when(`${x} IS NOT NULL`, failure)})`;
  };
}

/** Reads trimmed text, or gives null. DuckDB accepts more than Spark, so the form is checked. */
function textReader(to: SqlType): Cast | undefined {
  const matches = (x: string, form: string): string => `regexp_full_match(${x}, '${form}')`;
  const attempt: Cast = (x) => `TRY_CAST(${x} AS ${duckType(to)})`;
  if (isIntegral(to)) return (x) => when(matches(x, String.raw`[+-]?\d+`), attempt(x));
  if (to.name === "decimal") return (x) => when(matches(x, NUMBER), attempt(x));
  if (isFloating(to)) {
    return (x) =>
      when(
        matches(x, `${NUMBER}[dDfF]?`),
        attempt(`rtrim(${x}, 'dDfF')`),
        when(matches(x, "(?i)[+-]?inf(inity)?|nan"), attempt(x)),
      );
  }
  if (to.name === "boolean") {
    return (x) =>
      when(
        matches(x, "(?i)t|true|y|yes|1"),
        "true",
        when(matches(x, "(?i)f|false|n|no|0"), "false"),
      );
  }
  if (!isInstant(to)) return undefined;
  // Spark reads rarer forms too, so text that might be one of them must not become null.
  const rare: Cast = (x) =>
    when(
      matches(x, String.raw`[+-]?\d{4,7}(-.*)?|T?\d\d?:.*`),
      raise("UNSUPPORTED", "Only ISO dates and times can be read from text, not: ", x),
    );
  if (to.name === "date") {
    return (x) =>
      when(matches(x, `${DAY}([ T].*)?`), attempt(`regexp_extract(${x}, '${DAY}')`), rare(x));
  }
  // A cast to TIMESTAMP would drop the offset without applying it.
  const withOffset: Cast = (x) => `make_timestamp(epoch_us(TRY_CAST(${x} AS TIMESTAMPTZ)))`;
  const read: Cast = (x) =>
    when(matches(x, String.raw`.*:.*(Z|[+-]\d\d:\d\d)`), withOffset(x), fromLocal(attempt(x)));
  return (x) =>
    when(
      matches(x, `${DAY}([ T]${CLOCK})?`),
      read(x),
      when(`NOT ${matches(x, `${DAY}[ T](${IMPOSSIBLE_CLOCK})`)}`, rare(x)),
    );
}
