// Turns gathered points into what is drawn: a line for a series, or a band for many.
import type { TimeRange } from "@tsfile-js/core/internal/time";
import { withGaps } from "./gaps.js";
import type { TimeAxis } from "./time-axis.js";
import type { Points } from "../series/points.js";

export interface LinePoint {
  readonly time: number;
  /** NaN in a gap. */
  readonly value: number;
}

export interface BandPoint {
  readonly time: number;
  readonly low: number;
  readonly high: number;
}

/** How finely the time axis is divided. */
export interface Grid {
  readonly range: TimeRange;
  readonly axis: TimeAxis;
  readonly buckets: number;
}

export function lineOf(points: Points, grid: Grid): readonly LinePoint[] {
  const isDense = points.length > 4 * grid.buckets;
  if (isDense) points.thin(grid.buckets, grid.range);
  else points.sort();
  const { times, values } = points;
  const line = Array.from(values, (value, index) => ({
    time: grid.axis.place(times[index]),
    value: Number.isFinite(value) ? value : NaN,
  }));
  return withGaps(line, 1.5 * bucketWidth(grid), ({ time }) => ({ time, value: NaN }));
}

export function bandOf(points: Points, grid: Grid): readonly BandPoint[] {
  points.thin(8 * grid.buckets, grid.range);
  const { times, values } = points;
  const [start] = grid.axis.domain;
  const band = new Map<number, BandPoint>();
  for (const [index, value] of values.entries()) {
    if (!Number.isFinite(value)) continue;
    const place = grid.axis.place(times[index]);
    const bucket = Math.floor((place - start) / bucketWidth(grid));
    const { time = place, low = value, high = value } = band.get(bucket) ?? {};
    band.set(bucket, { time, low: Math.min(low, value), high: Math.max(high, value) });
  }
  const blank = ({ time }: BandPoint): BandPoint => ({ time, low: NaN, high: NaN });
  return withGaps([...band.values()], 2.5 * bucketWidth(grid), blank);
}

function bucketWidth({ axis, buckets }: Grid): number {
  return (axis.domain[1] - axis.domain[0]) / buckets;
}
