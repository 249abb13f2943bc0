// Units of time, the calendar, zones, and times from text. Not a public API.
export { civilFromDays, daysOfDate } from "../base/time/calendar.js";
export { type Clock, clockOf, parseDay, parseTime } from "../base/time/parse.js";
export { spanOf, type TimeRange } from "../base/time/ranges.js";
export {
  floorDivide,
  MILLISECONDS_PER_DAY,
  NANOS_PER,
  NANOS_PER_DAY,
  NANOS_PER_UNIT,
  TICK_UNITS,
  type TickUnit,
  UNIT_NAMES,
} from "../base/time/units.js";
export { Zone } from "../base/time/zone.js";
