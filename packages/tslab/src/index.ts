import { showReturnedTables } from "./display/returned-tables.js";
import { waitForActions } from "./display/unawaited.js";
import { beforeCellsEnd } from "./kernel/cell-end.js";
import { isInKernel } from "./kernel/jupyter.js";
import { shareArrow } from "./kernel/share-arrow.js";

// The kernel refuses a variable whose type it cannot name through a module that the cell imports.
export type { ReadOptions, WriteOptions, WriteSummary } from "@tsfile-js/core";
export type { IoTDBClient } from "@tsfile-js/core/iotdb";
export type {
  Column,
  DataFrame,
  DataFrameReader,
  DataFrameWriter,
  GroupedData,
  Row,
  RuntimeConfig,
  Session,
  Value,
  WindowSpec,
} from "@tsfile-js/sql";
export type { RecordBatch, Schema, Table } from "apache-arrow";

export { connectIoTDB } from "@tsfile-js/core/iotdb";
export { functions, Window } from "@tsfile-js/sql";
export * as arrow from "apache-arrow";
export { plot } from "./plot.js";
export { readTsFile, writeTsFile } from "./files.js";
export { createSession, spark } from "./spark.js";

if (isInKernel()) {
  shareArrow().forEach(showReturnedTables);
  beforeCellsEnd(waitForActions);
}
