// The SQL of the time macros, for each way in which a column can tell the time.
import { NANOS_PER, TICK_UNITS, type TickUnit } from "@tsfile-js/core/internal/time";
import { NANOS_PER_TICK, OUR_DAYS } from "@tsfile-js/plot/internal/series";
import type { Clock } from "./clock.js";

export interface Counting {
  readonly clock: Clock;
  /**
   * For a number that the query may have rescaled, such as `time div 1000`: one that is a time of
   * our days in any unit counts in that unit. Frames read it the same way.
   */
  readonly goesBySize: boolean;
}

export function filterSql(column: string, from: number, to: number, counting: Counting): string {
  const clocks = counting.goesBySize ? TICK_UNITS : [counting.clock];
  const ranges = clocks.map(
    (clock) => `${column} >= ${timeSql(from, clock)} AND ${column} <= ${timeSql(to, clock)}`,
  );
  return `(${ranges.join(" OR ")})`;
}

/** An end of the range. Only with its column can it go by size. */
export function boundSql(column: string | undefined, millis: number, counting: Counting): string {
  if (column === undefined) return timeSql(millis, counting.clock);
  return bySize(column, counting, (clock) => timeSql(millis, clock));
}

export function groupSql(column: string, millis: number, counting: Counting): string {
  if (!counting.goesBySize) return bucketSql(column, millis, counting.clock);
  return bySize(column, counting, (clock) =>
    clock === "s"
      ? bucketSql(`bigint(round(${column} * 1000L))`, millis, "ms")
      : bucketSql(`bigint(${column})`, millis, clock),
  );
}

function bySize(
  column: string,
  { clock, goesBySize }: Counting,
  write: (clock: Clock | TickUnit) => string,
): string {
  if (!goesBySize) return write(clock);
  const cases = TICK_UNITS.filter((unit) => unit !== clock).map((unit) => {
    const [first, last] = [OUR_DAYS.start, OUR_DAYS.end].map((end) => end / NANOS_PER_TICK[unit]);
    return `WHEN ${column} BETWEEN ${first} AND ${last} THEN ${write(unit)}`;
  });
  return `CASE ${cases.join(" ")} ELSE ${write(clock)} END`;
}

function timeSql(millis: number, clock: Clock | TickUnit): string {
  if (clock === "timestamp") return `timestamp_millis(${millis})`;
  const ticks = clock === "s" ? millis / 1000 : ticksIn(millis, clock);
  // A negative number gets parentheses, since after a minus its sign would start a `--` comment.
  return ticks < 0 ? `(${ticks})` : String(ticks);
}

function bucketSql(column: string, millis: number, clock: Clock): string {
  if (clock === "timestamp") return bucketSql(`unix_micros(${column})`, millis, "us");
  const start = `${column} - pmod(${column}, ${ticksIn(millis, clock)})`;
  if (clock === "ms") return `timestamp_millis(${start})`;
  return `timestamp_micros(${clock === "us" ? start : `(${start}) div 1000`})`;
}

function ticksIn(millis: number, unit: keyof typeof NANOS_PER): bigint {
  return (BigInt(millis) * NANOS_PER.ms) / NANOS_PER[unit];
}
