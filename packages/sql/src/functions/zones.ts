import { Zone } from "@tsfile-js/core/internal/time";
import { Mismatch } from "./coercion.js";

export function zoneOf(name: string): Zone {
  try {
    return new Zone(name);
  } catch {
    throw new Mismatch(`'${name}' is no time zone such as Europe/Berlin or +02:00`);
  }
}

/**
 * The start of a call that takes a timestamp to or from a zone's clocks. `name` is the SQL for the
 * zone's name. The macros are in engine/duckdb/worker/main.ts.
 */
export function shiftedSql(direction: "to" | "from", { fixed }: Zone, name: string): string {
  if (fixed === undefined) return `${direction}_zone(${name}, `;
  return fixed === 0 ? "(" : `shifted(${direction === "to" ? fixed : -fixed}, `;
}
