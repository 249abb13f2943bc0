// Decides the unit of a table's times, and tells when an assumed one cannot be right.
import { TsFileError } from "../../base/errors.js";
import { type TickUnit, type TimePrecision, UNIT_NAMES } from "../../base/time/units.js";
import { literalsOf, type Predicate } from "../../columns/filter/predicate.js";
import { recordedUnitOf } from "../../tsfile/metadata/recorded-unit.js";
import type { Settings } from "../read-settings.js";
import type { Layout } from "./layout.js";
import type { OpenFile } from "./open-files.js";

const SAMPLED_DEVICES = 8;

/** The settings in the unit that all the files record, unless the options name one. */
export function withUnitOf(files: readonly OpenFile[], settings: Settings): Settings {
  const byUnit = new Map(files.map((one) => [recordedUnitOf(one.file), one.data.name]));
  const recorded = [...byUnit].flatMap(([unit, name]) => (unit ? { unit, name } : []));
  const counts = ({ unit, name }: (typeof recorded)[number]): string =>
    `${name} counts ${UNIT_NAMES[unit]}`;
  if (recorded.length > 1) {
    throw new TsFileError(
      "SCHEMA_CONFLICT",
      `${recorded.map(counts).join(", but ")}, so they cannot be one table. ` +
        "Read them apart. In SQL, UNION ALL then brings them to the finer unit.",
    );
  }

  const own = recorded.at(0);
  const isShared = own !== undefined && byUnit.size === 1;
  const isAssumed = settings.unitOrigin === "assumed";
  if (own && !isShared && isAssumed && own.unit !== "ms") {
    settings.warn(
      "TIME_UNIT_UNCLEAR",
      `${counts(own)}, but ${byUnit.get(undefined)} records no unit, so all times are taken ` +
        `for milliseconds. Set \`timePrecision\` to ${own.unit} if they all count alike.`,
    );
  }
  const unit: TimePrecision = isShared && isAssumed ? own.unit : settings.timePrecision;
  return {
    ...settings,
    timePrecision: unit,
    unitOrigin: isShared && own.unit === unit ? "recorded" : settings.unitOrigin,
    range: settings.rangeIn?.(unit) ?? settings.range,
  };
}

/** Whether the read itself shows its times as dates, or compares them with dates. */
export function usesDates(
  { columns }: Layout,
  { timeAs, hasDateBound, filter }: Settings,
): boolean {
  const isTime = (name: string): boolean =>
    columns.some(
      (one) => one.type === "TIMESTAMP" && one.name.toLowerCase() === name.toLowerCase(),
    );
  const testsDate = (test: Predicate): boolean => {
    if ("operands" in test) return test.operands.some(testsDate);
    if ("operand" in test) return testsDate(test.operand);
    const isDate = (value: unknown): boolean =>
      typeof value === "string" ? /\d-/.test(value) : typeof value === "object" && value !== null;
    return literalsOf(test).some(isDate) && isTime(test.column);
  };
  return timeAs === "timestamp" || hasDateBound || (filter !== undefined && testsDate(filter));
}

/** Warns if the times of some devices make sense only in another unit than the assumed one. */
export async function checkAssumedUnit(table: {
  readonly layout: Layout;
  readonly files: readonly OpenFile[];
  readonly settings: Settings;
}): Promise<void> {
  const { layout, files, settings } = table;
  const sampled = files.find(({ file }) => !recordedUnitOf(file));
  if (!sampled || settings.unitOrigin !== "assumed") return;
  const { file, data } = sampled;
  const devices = (await file.listDevices(layout.table)).slice(0, SAMPLED_DEVICES);
  const series = (await file.readSeries(devices)).flat().filter((one) => one.statistics.count > 0);
  if (series.length === 0) return;
  // The earliest end is not misled by one series whose clock went wrong.
  const time = series.map(({ statistics }) => statistics.end).reduce((a, b) => (a < b ? a : b));
  const likely = likelyUnitOf(time);
  if (likely === "ms") return;
  const advice =
    likely === "s"
      ? "In SQL, timestamp_seconds(time) reads them so."
      : `Set \`timePrecision\` to ${likely}.`;
  settings.warn(
    "TIME_UNIT_UNLIKELY",
    `The times of ${data.name} are taken for milliseconds, but ${time} looks like ` +
      `${UNIT_NAMES[likely]}. ${advice}`,
  );
}

/** As milliseconds, the other units give days early in 1970, or years after 5000. */
function likelyUnitOf(time: bigint): TickUnit {
  if (time >= 10n ** 17n) return "ns";
  if (time >= 10n ** 14n) return "us";
  return time >= 10n ** 9n && time < 2n ** 32n ? "s" : "ms";
}
