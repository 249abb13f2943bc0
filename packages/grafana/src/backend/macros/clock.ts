import { type TimePrecision, TsFileError } from "@tsfile-js/core";
import { PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import { isTemporal, OUR_DAYS } from "@tsfile-js/plot/internal/series";
import type { DataType, Field } from "apache-arrow";

/** How a column tells the time: as a timestamp, or as a count of some unit. */
export type Clock = "timestamp" | TimePrecision;

/** The unit of an integer column that comes straight from a source. */
export function markedUnit(metadata: Map<string, string> | undefined): TimePrecision | undefined {
  if (metadata?.get("tsfile.type") !== "TIMESTAMP") return undefined;
  return (metadata.get(PRECISION_KEY) as TimePrecision | undefined) ?? "ms";
}

/** The distinct clocks of these fields. */
export function clocksOf(fields: Iterable<Field>): Clock[] {
  const clockOf = (field: Field): Clock =>
    isTemporal(field as Field<DataType>) ? "timestamp" : (markedUnit(field.metadata) ?? "ms");
  return [...new Set(Array.from(fields, clockOf))];
}

/** The clock that the time columns of a query's tables agree on. */
export function commonClock(fields: Iterable<Field>, what: string): Clock {
  const clocks = clocksOf(fields);
  if (clocks.length <= 1) return clocks.at(0) ?? "ms";
  throw new TsFileError(
    "INVALID_SQL",
    `The unit of ${what} is unclear, since the query's tables count in ${clocks.join(" and ")}. ` +
      "Use a table's own time column, or a timestamp.",
  );
}

/** Whether the panel starts at a recent date. Only then does the size of a number tell its unit. */
export function showsOurDays(from: number): boolean {
  return BigInt(from) * NANOS_PER.ms >= OUR_DAYS.start;
}
