import { isDate } from "@tsfile-js/core/internal/options";
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import type { PlotOptions } from "../options.js";
import type { Cells } from "../series/extremes.js";
import { likelyPrecision } from "../series/times.js";

/** In nanoseconds, with both ends included. */
export interface Period {
  readonly first: bigint;
  readonly last: bigint;
}

/** The part of time that the chart shows, if `x.domain` gives it as two Dates. */
export function periodOf({ x }: PlotOptions): Period | undefined {
  const ends: unknown[] = Array.from(x?.domain ?? []);
  if (ends.length !== 2 || !ends.every(isValidDate)) return undefined;
  const [first, last] = ends
    .map(Number)
    .sort((a, b) => a - b)
    .map((millis) => BigInt(millis) * NANOS_PER.ms);
  return { first, last };
}

/** The same cells, of which only those in the period count. */
export function within(period: Period, cells: Cells, nanosPerTick: bigint | undefined): Cells {
  const valid = new Uint8Array(cells.times.length);
  for (const [row, tick] of cells.times.entries()) {
    if (cells.valid?.[row] === 0) continue;
    const time = tick * (nanosPerTick ?? NANOS_PER[likelyPrecision(tick)]);
    valid[row] = Number(time >= period.first && time <= period.last);
  }
  return { ...cells, valid };
}

function isValidDate(value: unknown): value is Date {
  return isDate(value) && !Number.isNaN(Number(value));
}
