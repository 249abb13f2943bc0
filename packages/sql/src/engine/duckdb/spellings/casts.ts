import { scaleOf } from "../../../functions/coercion.js";
import {
  isFloating,
  isIntegral,
  sameType,
  type SqlType,
  STRING,
  typeText,
} from "../../../types/sql-types.js";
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
} from "../sql-text.js";

const TIME_ADVICE = "To compare a time in milliseconds with a date, write timestamp_millis(time). ";

type Cast = (operand: string) => string;

const NUMBER = String.raw`[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`;
const DAY = String.raw`\d{4}-\d\d?-\d\d?`;
const CLOCK = String.raw`([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?`;

const IMPOSSIBLE_CLOCK = String.raw`(2[4-9]|[3-9]\d):.*|\d\d?(:\d\d?)?:[6-9]\d(\D.*)?`;

/**
 * Spark's CAST, or its TRY_CAST if `safe`, between types that the analysis has allowed. `origin`
 * gives the SQL for the words that end the error for bad text.
 */
export function castSql(
  x: string,
  from: SqlType,
  to: SqlType,
  safe: boolean,
  origin?: () => string,
): string {
  const plain: Cast = (sql) => `${safe ? "TRY_CAST" : "CAST"}(${sql} AS ${duckType(to)})`;
  if (sameType(from, to)) return x;
  if (from.name === "void") return as("NULL", to);
  if (to.name === "string") return toText(x, from);
  if (from.name === "array" && to.name === "array") {
    return each(x, (item) => castSql(item, from.element, to.element, safe, origin));
  }
  if (from.name === "struct" && to.name === "struct") {
    const members = from.members.map(({ type }, i) =>
      castSql(member(x, i), type, to.members[i].type, safe, origin),
    );
    return when(`${x} IS NOT NULL`, pack(members));
  }
  switch (from.name) {
    case "string":
      return fromText(x, to, safe, origin);
    case "date":
      return fromLocal(plain(x));
    case "day-time interval":
      return plain(`${x} // ${from.unit === "day" ? 86_400_000_000 : 1_000_000}`);
    case "boolean":
      return plain(as(x, "INTEGER"));
    case "timestamp":
      if (to.name === "date") return plain(toLocal(x));
      if (isIntegral(to)) return plain(floorDivision(`epoch_us(${x})`, 1_000_000));
      return plain(`${as(`epoch_us(${x})`, "DOUBLE")} / 1e6`);
    default:
      return fromNumber(x, from, to, plain);
  }
}

function fromNumber(x: string, from: SqlType, to: SqlType, plain: Cast): string {
  if (to.name === "boolean") return `(${x} <> 0)`;
  if (to.name === "timestamp") {
    const wide = isFloating(from) ? "DOUBLE" : `DECIMAL(38,${scaleOf(from)})`;
    return `make_timestamp(${as(`trunc(${as(x, wide)} * 1000000)`, "BIGINT")})`;
  }
  // DuckDB rounds where Spark cuts the fraction off.
  if (isIntegral(to)) return plain(isIntegral(from) ? x : `trunc(${x})`);
  if (to.name === "decimal") {
    if (!isFloating(from)) return plain(x);
    // Spark rounds the number's shortest text, not its binary value.
    return when(`isfinite(${x})`, plain(as(as(x, "DOUBLE"), "VARCHAR")));
  }
  if (from.name === "decimal") {
    // Beyond these sizes DuckDB's own conversion rounds twice.
    const isExact = from.precision <= (to.name === "double" ? 15 : 7);
    return plain(isExact ? x : as(x, "VARCHAR"));
  }
  if (from.name !== "double") return plain(x);
  // A double that is too large for a float becomes an infinity.
  return `coalesce(TRY_CAST(${x} AS FLOAT), ${as(`${x} * ${as("'inf'", "DOUBLE")}`, to)})`;
}

function toText(x: string, from: SqlType): string {
  const partOf = (sql: string, type: SqlType): string =>
    `coalesce(${castSql(sql, type, STRING, false)}, 'null')`;
  if (from.name === "array") {
    const parts = each(x, (item) => partOf(item, from.element));
    return when(
      `${x} IS NOT NULL`,
      `'[' || coalesce(list_aggr(${parts}, 'string_agg', ', '), '') || ']'`,
    );
  }
  if (from.name === "struct") {
    const parts = from.members.map(({ type }, i) => partOf(member(x, i), type));
    return when(`${x} IS NOT NULL`, `'{' || ${parts.join(" || ', ' || ")} || '}'`);
  }
  if (isFloating(from)) return floatToText(x);
  if (from.name === "binary") return `decode(${x})`;
  const text = as(from.name === "timestamp" ? toLocal(x) : x, "VARCHAR");
  return from.name === "decimal" ? String.raw`regexp_replace(${text}, '^(-?)\.', '\10.')` : text;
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

function fromText(x: string, to: SqlType, safe: boolean, origin?: () => string): string {
  if (to.name === "binary") return `encode(${x})`;
  const trimmed = String.raw`regexp_replace(${x}, '^[\x00-\x20]+|[\x00-\x20]+$', '', 'g')`;
  const value = readText(trimmed, to);
  if (safe) return value;
  const problem = `Cannot cast this text to ${typeText(to)}: `;
  const refusal = (start: string): string =>
    raise("CAST_INVALID_INPUT", start + problem, x, origin?.());
  const failure =
    to.name === "bigint"
      ? when(String.raw`regexp_matches(${x}, '^\d{4}-\d+-')`, refusal(TIME_ADVICE), refusal(""))
      : refusal("");
  return `coalesce(${value}, ${when(`${x} IS NOT NULL`, failure)})`;
}

/** Reads trimmed text, or gives null. DuckDB accepts more than Spark, so the form is checked. */
function readText(x: string, to: SqlType): string {
  const matches = (form: string): string => `regexp_full_match(${x}, '${form}')`;
  const attempt: Cast = (sql) => `TRY_CAST(${sql} AS ${duckType(to)})`;
  if (isIntegral(to)) return when(matches(String.raw`[+-]?\d+`), attempt(x));
  if (to.name === "decimal") return when(matches(NUMBER), attempt(x));
  if (isFloating(to)) {
    const special = when(matches("(?i)[+-]?inf(inity)?|nan"), attempt(x));
    return when(matches(`${NUMBER}[dDfF]?`), attempt(`rtrim(${x}, 'dDfF')`), special);
  }
  if (to.name === "boolean") {
    return when(
      matches("(?i)t|true|y|yes|1"),
      "true",
      when(matches("(?i)f|false|n|no|0"), "false"),
    );
  }
  // Spark reads rarer forms too, so text that might be one of them must not become null.
  const rare = when(
    matches(String.raw`[+-]?\d{4,7}(-.*)?|T?\d\d?:.*`),
    raise("UNSUPPORTED", "Only ISO dates and times can be read from text, not: ", x),
  );
  if (to.name === "date") {
    return when(matches(`${DAY}([ T].*)?`), attempt(`regexp_extract(${x}, '${DAY}')`), rare);
  }
  // A cast to TIMESTAMP would drop the offset without applying it.
  const withOffset = `make_timestamp(epoch_us(TRY_CAST(${x} AS TIMESTAMPTZ)))`;
  return when(
    matches(`${DAY}([ T]${CLOCK})?`),
    when(matches(String.raw`.*:.*(Z|[+-]\d\d:\d\d)`), withOffset, fromLocal(attempt(x))),
    when(`NOT ${matches(`${DAY}[ T](${IMPOSSIBLE_CLOCK})`)}`, rare),
  );
}
