// What a chart says of the rows that it leaves out, and of what it had to guess.
import { type TimeRange, UNIT_NAMES } from "@tsfile-js/core/internal/time";
import type { Advice } from "../advice.js";
import type { Gathered } from "../gather/gather.js";
import { likelyUnitOf } from "./time-axis.js";

/** Early 1973 in milliseconds. What lies nearer to 1970 is more likely to be in another unit. */
const LEAST_PLAIN_MILLIS = 10n ** 11n;

/** Undefined if the unit is known, or the times are plainly milliseconds. */
export function unitNote(gathered: Gathered, range: TimeRange, advice: Advice): string | undefined {
  const { nanosPerTick, guessedSeconds } = gathered;
  if (nanosPerTick !== undefined && !guessedSeconds) return undefined;
  const unit = guessedSeconds ? "s" : likelyUnitOf(range);
  if (unit !== "ms") return `Times are taken as ${UNIT_NAMES[unit]}, by their size. ${advice.unit}`;
  const isNear1970 = range.end < LEAST_PLAIN_MILLIS && range.start > -LEAST_PLAIN_MILLIS;
  return isNear1970 ? `Times are taken as milliseconds since 1970. ${advice.unit}` : undefined;
}

export function bandNote(shown: number, total: number, advice: Advice): string {
  const all = total.toLocaleString("en-US");
  return `${shown} of ${all} series are drawn, and the grey band spans all. ${advice.manySeries}`;
}

export function lossNotes({ leftOut, timeless }: Gathered, advice: Advice): string[] {
  const notes: string[] = [];
  if (leftOut.length > 0) notes.push(`Not drawn: ${listOf(leftOut)}. ${advice.manyColumns}`);
  if (timeless > 0) notes.push(`Rows without a time are left out: ${timeless}.`);
  return notes;
}

export function listOf(names: readonly string[]): string {
  return names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
}
