// Checks of options, and the option `filter`. Not a public API.
export {
  checkKeys,
  checkName,
  checkNameOrNames,
  expecting,
  invalidOption,
  oneOf,
} from "../base/options/checks.js";
export { DEFAULT_LIMITS } from "../base/options/limits.js";
export { describeValue, isArrow, isBytes, isDate, isRecord } from "../base/options/values.js";
export { parsePredicate } from "../columns/filter/parse.js";
export { FILTER_ZONE } from "../columns/filter/predicate.js";
