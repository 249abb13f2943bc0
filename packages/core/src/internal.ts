// What the other tsfile-js packages share. Not a public API: it changes without notice.

// Options and errors.
export { messageOf, throwIfAborted } from "./base/errors.js";
export { invalidOption } from "./base/options/checks.js";
export { DEFAULT_LIMITS } from "./base/options/limits.js";
export { printWarning } from "./base/warnings.js";
export { describeValue, isArrow, isBytes, isDate, isRecord } from "./base/options/values.js";
export { resolveWriteOptions, type WriteSettings } from "./write/write-settings.js";

// Names, values and times as text.
export { parsePredicate } from "./columns/filter/parse.js";
export { splitPath } from "./base/text/path.js";
export type { TimeRange } from "./base/time/ranges.js";
export { quoteName, quoteText } from "./iotdb/quote.js";
export { splitNameList } from "./base/text/name-list.js";
export { suggest } from "./base/text/suggest.js";
export { FILTER_ZONE } from "./columns/filter/predicate.js";
export {
  matchAt,
  numberAt,
  parseHex,
  parseNumber,
  readQuoted,
  skipBlanks,
  startsString,
  wordAt,
} from "./base/text/literals.js";
export { civilFromDays, daysFromCivil, daysOfDate } from "./base/time/calendar.js";
export { type Clock, clockOf, parseDay, parseTime } from "./base/time/parse.js";
export { floorDivide, NANOS_PER, NANOS_PER_DAY } from "./base/time/units.js";
export { Zone } from "./base/time/zone.js";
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
} from "./base/text/values.js";
export { displayWidth, truncateToWidth } from "./base/text/width.js";

// Arrow.
export { adoptTable } from "./columns/arrow/adopt.js";
export { isText, storedTypeOf, valueTypeOf } from "./columns/arrow/from-schema.js";
export { batchOf } from "./columns/arrow/to-batch.js";
export { PRECISION_KEY, TIME_UNITS } from "./columns/arrow/to-schema.js";

// Finding files, and reading them in other ways than as rows.
export { PATH_GUARD, type PathGuard } from "./read/files/guard.js";
export { type InputFile, listInputFiles, type OpenFile } from "./read/files/input-files.js";
export { schemeOf } from "./read/files/list-source.js";
export { inspectTsFile } from "./inspect/inspect.js";
export { modelsOf } from "./inspect/models.js";
export type { DeviceReport, FileReport } from "./inspect/report.js";
export { verifyTsFile } from "./inspect/verify.js";
export { type FileVersion, FileVersions, VERSIONS } from "./storage/stamps.js";
export { type Part, PART } from "./read/tasks/part.js";
export { splitTsFile } from "./read/tasks/split.js";
export {
  type PartSummary,
  summarizeTsFile,
  type SummaryRequest,
} from "./read/aggregate/summarize.js";

// Writing.
export { settleShape } from "./write/choose-shape.js";
export { TextClashError } from "./write/losses.js";
export type { WriteData } from "./columns/arrow/from-batches.js";
export { findColumn, findTime, positionOf } from "./write/shape.js";
export { openDirectory, PartDirectory, type SaveMode } from "./storage/directory.js";
export type { AccessOptions } from "./storage/locate.js";
export { openDestination } from "./storage/open-target.js";
export { randomToken } from "./storage/store.js";
export type { Destination, Target } from "./storage/target.js";
export { writeToDestination } from "./write/write.js";

export { spanOf } from "./base/time/ranges.js";
export { unpackBits, validityOf } from "./columns/arrow/from-data.js";
export { LabelCodes } from "./columns/arrow/from-labels.js";
export { unscaledAt } from "./columns/arrow/from-numbers.js";
export { wrongType } from "./columns/arrow/from-schema.js";
export { PairCodes } from "./columns/pair-codes.js";
