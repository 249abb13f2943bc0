import { firstRepeat } from "../base/lists.js";
import {
  type Check,
  checkFlag,
  checkFunction,
  checkKeys,
  checkName,
  checkNameOrNames,
  checkNames,
  expecting,
  invalidOption,
  oneOf,
  wholeNumber,
} from "../base/options/checks.js";
import { DEFAULT_LIMITS, type Limits } from "../base/options/limits.js";
import { describeValue, isDate, isRecord } from "../base/options/values.js";
import { splitPath } from "../base/text/path.js";
import type { TimeRange } from "../base/time/ranges.js";
import type { TimePrecision } from "../base/time/units.js";
import { Zone } from "../base/time/zone.js";
import { warnOnce } from "../base/warnings.js";
import { checkPredicate } from "../columns/filter/check.js";
import { parsePredicate } from "../columns/filter/parse.js";
import { FILTER_ZONE, type Predicate, type WithFilterZone } from "../columns/filter/predicate.js";
import { type Access, ACCESS_CHECKS, accessOf } from "../storage/access.js";
import { type Guarded, PATH_GUARD, type PathGuard } from "../storage/path-guard.js";
import { FileVersions, VERSIONS, type WithVersions } from "../storage/stamps.js";
import type { Progress, ReadOptions, TableForm } from "./read-options.js";
import { resolveRange } from "./time-range.js";

/** Read options that have been checked, with their defaults filled in. */
export interface Settings {
  /** Undefined when the file decides. */
  readonly form: TableForm | undefined;
  readonly table: string | undefined;
  /** The columns into which device paths unfold, without the leading `root`. */
  readonly levels: readonly string[] | undefined;
  readonly devices: readonly string[] | undefined;
  readonly measurements: readonly string[] | undefined;
  readonly columns: readonly string[] | undefined;
  /** In the file's unit. The start is after the end when no time fits. */
  readonly range: TimeRange;
  /** The range in another unit, for when the files have told theirs. */
  readonly rangeIn: ((unit: TimePrecision) => TimeRange) | undefined;
  /** Whether `from` or `to` is a date, and not a count of ticks. */
  readonly hasDateBound: boolean;
  readonly filter: Predicate | undefined;
  readonly order: "device" | "time";
  readonly downsample: number | undefined;
  /** Undefined when the source decides. */
  readonly merge: boolean | undefined;
  readonly recover: boolean;
  readonly versions: FileVersions;
  readonly expectsMore?: boolean | undefined;
  /** Undefined for all cores. */
  readonly threads: number | undefined;
  readonly pathGuard: PathGuard | undefined;
  readonly access: Access;
  /** Infinity when there is none. */
  readonly limit: number;
  readonly offset: number;
  readonly emptyColumns: boolean | undefined;
  readonly timeAs: "long" | "timestamp";
  readonly timePrecision: TimePrecision;
  readonly unitOrigin: "recorded" | "option" | "assumed";
  readonly timeZone: Zone;
  readonly limits: Limits;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
  /** Reports each distinct message once. */
  readonly warn: (code: string, message: string) => void;
}

const LIMIT_NAMES = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];
const LIMIT_CHECKS = Object.fromEntries(
  LIMIT_NAMES.map((name) => [name, wholeNumber(1, { orInfinity: true })]),
);

const checkTime = expecting(
  "a number, a bigint, a Date or ISO text",
  (value) => ["number", "bigint", "string"].includes(typeof value) || isDate(value),
);

export const CHECKS: Record<keyof ReadOptions, Check> = {
  form: oneOf("wide", "narrow", "delta-object", "table"),
  table: checkName,
  deltaObjectName: checkName,
  devices: checkNameOrNames,
  measurements: checkNameOrNames,
  columns: checkNames,
  from: checkTime,
  to: checkTime,
  filter: expecting(
    "SQL text or a predicate",
    (value) => typeof value === "string" || isRecord(value),
  ),
  order: oneOf("device", "time"),
  downsample: wholeNumber(1),
  merge: checkFlag,
  recover: checkFlag,
  threads: wholeNumber(1),
  ...ACCESS_CHECKS,
  limit: wholeNumber(0, { orInfinity: true }),
  offset: wholeNumber(0),
  emptyColumns: checkFlag,
  timeAs: oneOf("long", "timestamp"),
  timePrecision: oneOf("ms", "us", "ns"),
  limits: (value, name) => {
    checkKeys(value, LIMIT_CHECKS, name);
  },
  signal: expecting(
    "an AbortSignal",
    (value) => typeof value === "object" && value !== null && "aborted" in value,
  ),
  onProgress: checkFunction,
  onWarning: checkFunction,
};

/** Checks options, also those of untyped callers. Later changes to them have no effect. */
export function resolveOptions(
  options: (ReadOptions & Guarded & WithVersions & WithFilterZone) | undefined = {},
): Settings {
  checkKeys(options, CHECKS);
  const timePrecision = options.timePrecision ?? "ms";
  const limits = resolveLimits(options.limits);
  return {
    form: resolveForm(options),
    table: options.table,
    levels: resolveLevels(options.deltaObjectName),
    devices: listOf(options.devices),
    measurements: listOf(options.measurements),
    columns: resolveColumns(options.columns),
    ...resolveBounds(options),
    threads: options.threads,
    filter: resolveFilter(options.filter, limits.expressionDepth),
    order: options.order ?? "device",
    downsample: options.downsample,
    merge: options.merge,
    recover: options.recover ?? false,
    versions: options[VERSIONS] ?? new FileVersions(),
    pathGuard: options[PATH_GUARD],
    access: accessOf(options),
    limit: options.limit ?? Infinity,
    offset: options.offset ?? 0,
    emptyColumns: options.emptyColumns,
    timeAs: options.timeAs ?? "long",
    timePrecision,
    unitOrigin: options.timePrecision ? "option" : "assumed",
    timeZone: new Zone(options[FILTER_ZONE] ?? "UTC"),
    limits,
    signal: options.signal,
    onProgress: options.onProgress,
    warn: warnOnce(options.onWarning),
  };
}

function resolveBounds(options: ReadOptions): Pick<Settings, "range" | "rangeIn" | "hasDateBound"> {
  const [from, to] = [options.from, options.to].map((time) =>
    isDate(time) ? new Date(time) : time,
  );
  const isDateBound = (time: unknown): boolean =>
    isDate(time) || (typeof time === "string" && !/^[+-]?\d+$/.test(time));
  const rangeIn = (unit: TimePrecision): TimeRange => resolveRange(from, to, unit);
  // Whether a number lies before a date may depend on a unit that the files have yet to tell.
  const isOpen = !options.timePrecision && !isDateBound(from) && isDateBound(to);
  const range = resolveRange(isOpen ? undefined : from, to, options.timePrecision ?? "ms");
  return { range, rangeIn, hasDateBound: [from, to].some(isDateBound) };
}

function resolveForm({ form, table, deltaObjectName }: ReadOptions): TableForm | undefined {
  if (table === undefined && deltaObjectName === undefined) return form;
  if (table !== undefined && deltaObjectName !== undefined) {
    throw invalidOption(
      "Option `table` is for the table model and `deltaObjectName` for the tree model. " +
        "Give only one of them.",
    );
  }

  const option = table === undefined ? "deltaObjectName" : "table";
  const implied = table === undefined ? "delta-object" : "table";
  if (form === undefined || form === implied) return implied;
  throw invalidOption(
    `Option \`${option}\` needs the form "${implied}", not "${form}". Leave one of them out.`,
  );
}

export function resolveLevels(deltaObjectName: string | undefined): string[] | undefined {
  if (deltaObjectName === undefined) return undefined;
  const nodes = splitPath(deltaObjectName);
  const levels = nodes[0] === "root" ? nodes.slice(1) : nodes;
  if (levels.length > 0 && !levels.includes("") && firstRepeat(levels) === undefined) return levels;
  throw invalidOption(
    "Option `deltaObjectName` must give each level after root a name of its own, as " +
      `"root.group.field.device" does and ${describeValue(deltaObjectName)} does not.`,
  );
}

function resolveColumns(columns: readonly string[] | undefined): string[] | undefined {
  const repeat = columns && firstRepeat(columns);
  if (repeat === undefined) return listOf(columns);
  throw invalidOption(`Option \`columns\` has ${describeValue(repeat)} twice. Name it once.`);
}

function resolveFilter(filter: ReadOptions["filter"], maxDepth: number): Predicate | undefined {
  if (filter === undefined) return undefined;
  if (typeof filter === "string") return parsePredicate(filter, maxDepth);
  return checkPredicate(filter, maxDepth);
}

function resolveLimits(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of LIMIT_NAMES) limits[name] = given[name] ?? limits[name];
  return limits;
}

function listOf(names: string | readonly string[] | undefined): string[] | undefined {
  if (names === undefined) return undefined;
  return typeof names === "string" ? [names] : [...names];
}
