// Literals, names and values as text. Not a public API.
export {
  matchAt,
  numberAt,
  parseHex,
  parseNumber,
  readQuoted,
  skipBlanks,
  startsString,
  wordAt,
} from "../base/text/literals.js";
export { splitNameList, splitPath } from "../base/text/path.js";
export { nearestNames, suggest } from "../base/text/suggest.js";
export {
  counted,
  formatDate,
  formatDecimal,
  formatFloat32,
  formatFloat64,
  formatHex,
  formatTimeOfDay,
  formatLocalTimestamp,
  formatOffset,
  formatTimestamp,
  pad,
} from "../base/text/values.js";
export {
  align,
  type Alignment,
  displayWidth,
  truncateToWidth,
  widest,
} from "../base/text/width.js";
export { quoteName, quoteText } from "../iotdb/quote.js";
