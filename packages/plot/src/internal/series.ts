// Splits a table into series and thins them, without Observable Plot or a DOM. Not a public API.
export { type Cells, Extremes } from "../series/extremes.js";
export { doublesOf, type OnRounded, withValues } from "../series/numbers.js";
export { Points, repeatsTimes } from "../series/points.js";
export { chooseRoles, type Roles } from "../series/roles.js";
export { SeriesSplitter } from "../series/split.js";
export { canCountTime, TimeReader, type Times, type UnitFinder } from "../series/time-reader.js";
export {
  holdsTimes,
  isTemporal,
  likelyPrecision,
  NANOS_PER_TICK,
  nanosPerTick,
  OUR_DAYS,
  recentUnit,
  ticksIn,
} from "../series/times.js";
