// What the other tsfile-js packages share. Not a public API: it changes without notice.

// Options and errors.
export { messageOf, throwIfAborted } from "./errors.js";
export { invalidOption } from "./options/checks.js";
export { DEFAULT_LIMITS, printWarning } from "./options/settings.js";
export { describeValue, isArrow, isBytes, isDate, isRecord } from "./options/values.js";
export { resolveWriteOptions, type WriteSettings } from "./options/write-settings.js";

// Names, values and times as text.
export { parsePredicate } from "./filter/parse.js";
export { splitPath } from "./format/path.js";
export type { TimeRange } from "./format/types.js";
export { quoteName, quoteText } from "./iotdb/quote.js";
export { splitNameList } from "./text/name-list.js";
export { suggest } from "./text/suggest.js";
export {
  civilFromDays,
  daysFromCivil,
  floorDivide,
  NANOS_PER,
  NANOS_PER_DAY,
} from "./text/time.js";
export {
  counted,
  formatDate,
  formatDecimal,
  formatFloat32,
  formatFloat64,
  formatHex,
  formatTimeOfDay,
  formatTimestamp,
  pad,
} from "./text/values.js";
export { displayWidth, truncateToWidth } from "./text/width.js";

// Arrow.
export { adoptTable } from "./arrow/adopt.js";
export { isText, storedTypeOf, valueTypeOf } from "./arrow/from-schema.js";
export { batchOf } from "./arrow/to-batch.js";
export { PRECISION_KEY, TIME_UNITS } from "./arrow/to-schema.js";

// Finding files, and reading them in other ways than as rows.
export { PATH_GUARD, type PathGuard } from "./dataset/guard.js";
export { type InputFile, listInputFiles, type OpenFile } from "./dataset/input-files.js";
export { schemeOf } from "./dataset/list-source.js";
export { inspectTsFile } from "./inspect/inspect.js";
export { modelsOf } from "./inspect/models.js";
export type { DeviceReport, FileReport } from "./inspect/report.js";
export { verifyTsFile } from "./inspect/verify.js";
export { type FileVersion, FileVersions, VERSIONS } from "./source/stamps.js";
export { type Part, PART } from "./split/part.js";
export { splitTsFile } from "./split/split.js";
export { type PartSummary, summarizeTsFile, type SummaryRequest } from "./summarize/summarize.js";

// Writing.
export { settleShape } from "./intake/choose-shape.js";
export { TextClashError } from "./intake/losses.js";
export type { WriteData } from "./intake/pieces.js";
export { findColumn, findTime, positionOf } from "./intake/shape.js";
export { openDirectory, PartDirectory, type SaveMode } from "./target/directory.js";
export type { AccessOptions } from "./target/locate.js";
export { openDestination } from "./target/open.js";
export { randomToken } from "./target/store.js";
export type { Destination, Target } from "./target/target.js";
export { writeToDestination } from "./write.js";

// Series, for charts and dashboards.
export { spanOf } from "./plan/time-ranges.js";
export { type Cells, Extremes } from "./series/extremes.js";
export { doublesOf, type OnRounded, unscaledAt, withValues } from "./series/numbers.js";
export { Points, repeatsTimes } from "./series/points.js";
export { chooseRoles, type RoleNames, type Roles } from "./series/roles.js";
export { SeriesSplitter } from "./series/split.js";
export { canCountTime, TimeReader, type Times, type UnitFinder } from "./series/time-reader.js";
export {
  holdsTimes,
  isTemporal,
  likelyPrecision,
  NANOS_PER_TICK,
  nanosPerTick,
  OUR_DAYS,
  recentUnit,
  TICK_UNITS,
  ticksIn,
  type TickUnit,
} from "./series/times.js";
