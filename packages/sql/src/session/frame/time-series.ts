// The plans behind `resample` and `episodes`.
import {
  checkKeys,
  checkName,
  checkNameOrNames,
  expecting,
  invalidOption,
} from "@tsfile-js/core/internal/options";
import type { Field } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import {
  call,
  type Expression,
  type Fill,
  integerLiteral,
  type Literal,
  type Plan,
  type SelectItem,
  type SortKey,
} from "../../plan/tree.js";
import { intervalIn } from "../../syntax/parse-duration.js";
import { categoryOf } from "../../types/arrow-types.js";
import { ordinal, positionIn } from "./names.js";

export interface SeriesOptions {
  /** The columns that tell one series from another. Default: the tags, or the device column. */
  by?: string | readonly string[];
  /** Default: the time column. */
  time?: string;
}

export interface ResampleOptions extends SeriesOptions {
  /** What a bucket without rows gets. Without this, such buckets are left out. */
  fill?: "null" | "previous" | "linear" | number;
}

export interface EpisodeOptions extends SeriesOptions {
  /** Leaves out the episodes whose first and last rows are closer than this, such as "5 minutes". */
  minDuration?: string;
  /** Ends an episode where two rows are further apart than this. */
  maxGap?: string;
}

export interface Resampling extends ResampleOptions {
  readonly width: Literal;
}

type Check = ReturnType<typeof expecting>;

export const SERIES_CHECKS: Record<string, Check> = { by: checkNameOrNames, time: checkName };

const checkFill = expecting(
  '"null", "previous", "linear" or a number',
  (value) => typeof value === "number" || ["null", "previous", "linear"].includes(value as string),
);

export const checkLength: Check = expecting(
  'a length of time, such as "5 minutes"',
  (value) => typeof value === "string" && microsIn(value) >= 0n,
);

/** Negative for a text that is no fixed length of time. */
function microsIn(text: string): bigint {
  const interval = intervalIn(text);
  return interval?.type.name === "day-time interval" ? (interval.value as bigint) : -1n;
}

/** The positions of the columns that name a series, and of its time. */
export function seriesIn(
  fields: readonly Field[],
  options: SeriesOptions,
): { by: number[]; time: number } {
  const ofCategory = (category: string): number[] =>
    [...fields.keys()].filter((index) => categoryOf(fields[index]) === category);
  const by =
    options.by === undefined
      ? ofCategory("TAG")
      : [options.by].flat().map((name) => positionIn(fields, name));
  const times = ofCategory("TIME");
  if (options.time === undefined && times.length === 1) return { by, time: times[0] };
  if (options.time === undefined && !fields.some(({ name }) => name.toLowerCase() === "time")) {
    throw invalidOption("Cannot tell which column is the time. Name it with the option `time`.");
  }
  return { by, time: positionIn(fields, options.time ?? "time") };
}

function ascending(expression: Expression): SortKey {
  return { expression, descending: false, nullsFirst: true };
}

function sortedByFirst(input: Plan, count: number): Plan {
  const keys = Array.from({ length: count }, (_, index) => ascending(integerLiteral(index + 1)));
  return { kind: "sort", input, keys };
}

export function resamplingOf(every: string, options: ResampleOptions): Resampling {
  checkKeys(options, { ...SERIES_CHECKS, fill: checkFill });
  const width = typeof every === "string" ? intervalIn(every) : undefined;
  if (!width || (width.value as bigint) <= 0n) {
    throw invalidOption('resample takes a length of time, such as "5 minutes" or "1 month".');
  }
  return { ...options, width };
}

export function resamplePlan(
  input: Plan,
  fields: readonly Field[],
  resampling: Resampling,
  aggregates: readonly SelectItem[],
): Plan {
  const { by, time } = seriesIn(fields, resampling);
  const name = resampling.fill === undefined ? "time_bucket" : "time_bucket gapfill";
  const bucket = call(name, [resampling.width, ordinal(time)]);
  const keys = [
    ...by.map((index) => ({ expression: ordinal(index) })),
    { expression: bucket, alias: fields[time].name },
  ];
  const groupBy = { keys: keys.map(({ expression }) => expression) };
  const items = [...keys, ...aggregates];
  const fill = fillOf(resampling, keys.length, items.length);
  return sortedByFirst({ kind: "select", input, items, groupBy, fill }, keys.length);
}

/** The keys come first among the columns, and the time is the last of them. */
function fillOf({ fill }: Resampling, keys: number, all: number): Fill | undefined {
  if (fill === undefined || fill === "null") return undefined;
  const positions = Array.from({ length: all }, (_, index) => index + 1);
  const columns = positions.slice(keys);
  if (typeof fill === "number") return { method: "constant", value: literalOf(fill), columns };
  return { method: fill, timeColumn: keys, groups: positions.slice(0, keys - 1), columns };
}

export function checkEpisodeOptions(options: EpisodeOptions): void {
  checkKeys(options, { ...SERIES_CHECKS, minDuration: checkLength, maxGap: checkLength });
}

export function episodesPlan(
  rows: Plan,
  fields: readonly Field[],
  condition: Expression,
  options: EpisodeOptions,
): Plan {
  const series = seriesIn(fields, options);
  const select = (input: Plan, expressions: readonly Expression[]): Plan & { kind: "select" } => {
    return { kind: "select", input, items: expressions.map((expression) => ({ expression })) };
  };
  const filter = (input: Plan, test: Expression): Plan => {
    return { kind: "filter", input, condition: test };
  };
  const micros = (instant: Expression): Expression => call("unix_micros", [instant]);
  const compare = (op: string, end: Expression, start: Expression, length: string): Expression =>
    call(op, [call("-", [end, start]), literalOf(microsIn(length))]);

  // Each step keeps the series first, then the time, and then whether the condition holds.
  const by = series.by.map((_, index) => ordinal(index));
  const [time, holds] = [ordinal(by.length), ordinal(by.length + 1)];
  const tested = select(rows, [...[...series.by, series.time].map(ordinal), condition]);
  const isKnown = call("and", [call("isnotnull", [time]), call("isnotnull", [holds])]);

  const over = { partitionBy: by, orderBy: [ascending(time)] };
  const changes = (value: Expression): Expression => {
    return { ...call("conditional_change_event", [value]), over };
  };
  const marks = [changes(holds)];
  let known = filter(tested, isKnown);
  if (options.maxGap !== undefined) {
    const before = { ...call("lag", [micros(time)]), over };
    known = select(known, [...by, time, holds, compare(">", micros(time), before, options.maxGap)]);
    const gaps = call("count", [call("case", [ordinal(by.length + 2), integerLiteral(1)])]);
    marks.push({ ...gaps, over });
  }
  const runs = filter(select(known, [...by, time, holds, ...marks]), holds);

  const [start, end] = [call("min", [time]), call("max", [time])];
  const items = [
    ...by.map((expression) => ({ expression })),
    { expression: start, alias: "start" },
    { expression: end, alias: "end" },
    { expression: call("count", [integerLiteral(1)]), alias: "rows" },
  ];
  const keys = [...by, ...marks.map((_, index) => ordinal(by.length + 2 + index))];
  const { minDuration } = options;
  const having =
    minDuration === undefined ? undefined : compare(">=", micros(end), micros(start), minDuration);
  const episodes: Plan = { kind: "select", input: runs, items, groupBy: { keys }, having };
  return sortedByFirst(episodes, by.length + 1);
}
