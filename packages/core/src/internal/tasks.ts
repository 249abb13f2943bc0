// Opening a table once, and scanning it as tasks. Not a public API.
export type { AggregateFunction, ResultPart } from "../columns/compute/accumulators.js";
export {
  comparison,
  type Expression,
  isMonotone,
  leavesOf,
  type Operator,
} from "../columns/compute/expression.js";
export type { Frame, WindowFunction } from "../columns/compute/windows.js";
export {
  expressionsOf,
  type PartialAggregate,
  type Pipeline,
  type RowsResult,
  type Top,
} from "../read/aggregate/pipeline.js";
export { resolveOptions } from "../read/read-settings.js";
export { type OpenTable, openFolders, openListed, openTable } from "../read/table/open-table.js";
export { type ExecutorWork, runExecutorWork, splitForCluster } from "../read/tasks/cluster.js";
export { estimateRows, largestPartition } from "../read/tasks/estimates.js";
export { type ScanOptions } from "../read/tasks/prepare-scan.js";
export { scanTable, schemaOf } from "../read/tasks/scan-table.js";
export { columnsTestedBy } from "../columns/filter/predicate.js";
export type { Demand } from "../read/table/chosen-folders.js";
export { listFiles } from "../read/files/list-files.js";
export { checkAssumedUnit } from "../read/table/time-unit.js";
