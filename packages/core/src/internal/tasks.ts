// Reading a table in parts, or as aggregates. Not a public API.
export {
  type PartSummary,
  summarizeTsFile,
  type SummaryRequest,
} from "../read/aggregate/summarize.js";
export { type Part, PART } from "../read/tasks/part.js";
export { splitTsFile } from "../read/tasks/split.js";
