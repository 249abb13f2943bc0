// Spark's functions, for the DataFrame. Each builds the call that SQL would.
/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- They state each signature. */
import { literalOf } from "../../plan/literals.js";
import { ALL_COLUMNS, call, type Expression, integerLiteral } from "../../plan/tree.js";
import { Parameters, type ParameterValues } from "../../syntax/parameters.js";
import { structCall } from "../../syntax/parse-call.js";
import { parseWhole } from "../../syntax/parse-statement.js";
import { parseSelectItem } from "../../syntax/parser.js";
import {
  Column,
  type ColumnOrName,
  type ColumnOrValue,
  type Columns,
  expressionOf,
  itemOf,
  valueOf,
} from "./column.js";
import { checkName } from "./names.js";

type Count = Column | number;

/** A column by its name. Put a name that has dots in backquotes. */
export function col(name: string): Column {
  return new Column(itemOf(checkName(name)));
}

export function lit(value: ColumnOrValue | readonly ColumnOrValue[]): Column {
  return value instanceof Column ? value : new Column({ expression: literalOf(value) });
}

/** An expression in SQL, with the values for its `?` or `:name`. */
export function expr(text: string, parameters?: ParameterValues): Column {
  return new Column(parseWhole(text, parseSelectItem, new Parameters(parameters)));
}

export function when(condition: Column, value: ColumnOrValue): Column {
  return callOf("case", [expressionOf(condition), valueOf(value)]);
}

/** Any function of SQL, by its name. */
export function call_function(name: string, ...columns: Columns): Column {
  return callOf(name.toLowerCase(), columns.flat().map(expressionOf));
}

export function count(column: ColumnOrName): Column {
  const counted = expressionOf(column);
  return callOf("count", [counted === ALL_COLUMNS ? integerLiteral(1) : counted]);
}

export function countDistinct(...columns: Columns): Column {
  return new Column({
    expression: { ...call("count", columns.flat().map(expressionOf)), distinct: true },
  });
}

export function struct(...columns: Columns): Column {
  return new Column({ expression: structCall(columns.flat().map(itemOf)) });
}

export function concat_ws(separator: string, ...columns: Columns): Column {
  return call_function("concat_ws", lit(separator), ...columns);
}

export function date_trunc(unit: string, time: ColumnOrName): Column {
  return call_function("date_trunc", lit(unit), time);
}

export function log(column: ColumnOrName): Column;
export function log(base: number, column: ColumnOrName): Column;
export function log(first: ColumnOrName | number, column?: ColumnOrName): Column {
  if (typeof first !== "number") return call_function("ln", first);
  return call_function("log", lit(first), column ?? []);
}

export const asc = (column: ColumnOrName): Column => new Column(itemOf(column)).asc();
export const desc = (column: ColumnOrName): Column => new Column(itemOf(column)).desc();

function callOf(name: string, args: readonly Expression[]): Column {
  return new Column({ expression: call(name, args) });
}

/** A function whose arguments are all columns. */
function ofColumns<Args extends Columns = [column: ColumnOrName]>(
  name: string,
): (...columns: Args) => Column {
  return (...columns) => call_function(name, ...columns);
}

/** A function of one column, and then of values. */
function withValues<Args extends (ColumnOrValue | undefined)[]>(
  name: string,
): (column: ColumnOrName, ...values: Args) => Column {
  return (column, ...values) =>
    callOf(name, [expressionOf(column), ...values.filter((one) => one !== undefined).map(valueOf)]);
}

type None = [];
type Pair = [left: ColumnOrName, right: ColumnOrName];

// Aggregates
export const sum = ofColumns("sum");
export const avg = ofColumns("avg");
export const mean = avg;
export const min = ofColumns("min");
export const max = ofColumns("max");
export const median = ofColumns("median");
export const mode = ofColumns("mode");
export const stddev = ofColumns("stddev");
export const stddev_samp = ofColumns("stddev_samp");
export const stddev_pop = ofColumns("stddev_pop");
export const variance = ofColumns("variance");
export const var_samp = ofColumns("var_samp");
export const var_pop = ofColumns("var_pop");
export const skewness = ofColumns("skewness");
export const kurtosis = ofColumns("kurtosis");
export const count_if = ofColumns("count_if");
export const bool_and = ofColumns("bool_and");
export const bool_or = ofColumns("bool_or");
export const collect_list = ofColumns("collect_list");
export const collect_set = ofColumns("collect_set");
export const approx_count_distinct = ofColumns("approx_count_distinct");
export const grouping = ofColumns("grouping");
export const count_distinct = countDistinct;
export const min_by = ofColumns<Pair>("min_by");
export const max_by = ofColumns<Pair>("max_by");
export const corr = ofColumns<Pair>("corr");
export const covar_samp = ofColumns<Pair>("covar_samp");
export const covar_pop = ofColumns<Pair>("covar_pop");
export const first = withValues<[ignoreNulls?: boolean]>("first");
export const last = withValues<[ignoreNulls?: boolean]>("last");
export const percentile = withValues<[share: Count]>("percentile");
export const percentile_approx = withValues<[share: Count, accuracy?: Count]>("percentile_approx");

// Windows
export const row_number = ofColumns<None>("row_number");
export const rank = ofColumns<None>("rank");
export const dense_rank = ofColumns<None>("dense_rank");
export const percent_rank = ofColumns<None>("percent_rank");
export const cume_dist = ofColumns<None>("cume_dist");
export const ntile = (groups: number): Column => call_function("ntile", lit(groups));
export const lag = withValues<[offset?: number, otherwise?: ColumnOrValue]>("lag");
export const lead = withValues<[offset?: number, otherwise?: ColumnOrValue]>("lead");
export const nth_value = withValues<[place: number]>("nth_value");

// Logic
export const not = ofColumns("not");
export const isnull = ofColumns("isnull");
export const isnan = ofColumns("isnan");
export const nanvl = ofColumns<Pair>("nanvl");
export const nullif = ofColumns<Pair>("nullif");
export const coalesce = ofColumns<Columns>("coalesce");
export const greatest = ofColumns<Columns>("greatest");
export const least = ofColumns<Columns>("least");

// Numbers
export const abs = ofColumns("abs");
export const floor = ofColumns("floor");
export const ceil = ofColumns("ceil");
export const sqrt = ofColumns("sqrt");
export const exp = ofColumns("exp");
export const log2 = ofColumns("log2");
export const log10 = ofColumns("log10");
export const sin = ofColumns("sin");
export const cos = ofColumns("cos");
export const tan = ofColumns("tan");
export const asin = ofColumns("asin");
export const acos = ofColumns("acos");
export const atan = ofColumns("atan");
export const degrees = ofColumns("degrees");
export const radians = ofColumns("radians");
export const signum = ofColumns("signum");
export const atan2 = ofColumns<Pair>("atan2");
export const round = withValues<[places?: number]>("round");
export const bround = withValues<[places?: number]>("bround");
export const pow = withValues<[exponent: Count]>("pow");
export const pmod = withValues<[divisor: Count]>("pmod");
export const rand = ofColumns<None>("rand");

// Text
export const length = ofColumns("length");
export const upper = ofColumns("upper");
export const lower = ofColumns("lower");
export const initcap = ofColumns("initcap");
export const trim = ofColumns("trim");
export const ltrim = ofColumns("ltrim");
export const rtrim = ofColumns("rtrim");
export const reverse = ofColumns("reverse");
export const hex = ofColumns("hex");
export const concat = ofColumns<Columns>("concat");
export const substring = withValues<[start: Count, length: Count]>("substring");
export const lpad = withValues<[length: Count, pad: string]>("lpad");
export const rpad = withValues<[length: Count, pad: string]>("rpad");
export const instr = withValues<[part: Column | string]>("instr");
export const split = withValues<[pattern: string]>("split");
export const substring_index = withValues<[delimiter: string, count: Count]>("substring_index");
export const regexp_extract = withValues<[pattern: string, group: number]>("regexp_extract");
export const regexp_replace = withValues<[pattern: string, replacement: string]>("regexp_replace");

// Times
export const timestamp_seconds = ofColumns("timestamp_seconds");
export const timestamp_millis = ofColumns("timestamp_millis");
export const timestamp_micros = ofColumns("timestamp_micros");
export const unix_seconds = ofColumns("unix_seconds");
export const unix_millis = ofColumns("unix_millis");
export const unix_micros = ofColumns("unix_micros");
export const year = ofColumns("year");
export const quarter = ofColumns("quarter");
export const month = ofColumns("month");
export const weekofyear = ofColumns("weekofyear");
export const dayofyear = ofColumns("dayofyear");
export const dayofmonth = ofColumns("dayofmonth");
export const dayofweek = ofColumns("dayofweek");
export const hour = ofColumns("hour");
export const minute = ofColumns("minute");
export const second = ofColumns("second");
export const last_day = ofColumns("last_day");
export const current_date = ofColumns<None>("current_date");
export const current_timestamp = ofColumns<None>("current_timestamp");
export const datediff = ofColumns<Pair>("datediff");
export const months_between = ofColumns<Pair>("months_between");
export const to_timestamp = withValues<[pattern?: string]>("to_timestamp");
export const to_date = withValues<[pattern?: string]>("to_date");
export const unix_timestamp = withValues<[pattern?: string]>("unix_timestamp");
export const from_unixtime = withValues<[pattern?: string]>("from_unixtime");
export const date_format = withValues<[pattern: string]>("date_format");
export const trunc = withValues<[unit: string]>("trunc");
export const date_add = withValues<[days: Count]>("date_add");
export const date_sub = withValues<[days: Count]>("date_sub");
export const add_months = withValues<[months: Count]>("add_months");
export const from_utc_timestamp = withValues<[zone: string]>("from_utc_timestamp");
export const to_utc_timestamp = withValues<[zone: string]>("to_utc_timestamp");
export const window = withValues<[length: string, slide?: string, start?: string]>("window");

// Arrays
export const array = ofColumns<Columns>("array");
export const size = ofColumns("size");
export const array_min = ofColumns("array_min");
export const array_max = ofColumns("array_max");
export const array_distinct = ofColumns("array_distinct");
export const explode = ofColumns("explode");
export const explode_outer = ofColumns("explode_outer");
export const posexplode = ofColumns("posexplode");
export const array_contains = withValues<[value: ColumnOrValue]>("array_contains");
export const element_at = withValues<[index: Count]>("element_at");
export const sort_array = withValues<[ascending?: boolean]>("sort_array");
export const array_join = withValues<[separator: string]>("array_join");
export const sequence = ofColumns<
  | [start: ColumnOrName, end: ColumnOrName]
  | [start: ColumnOrName, end: ColumnOrName, step: ColumnOrName]
>("sequence");
