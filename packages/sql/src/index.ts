export { createSession, SparkSession } from "./session/create-session.js";
export type { SessionBuilder, SessionOptions } from "./session/create-session.js";
export type { RuntimeConfig } from "./session/config.js";
export type { DataFrameReader } from "./session/reader.js";
export type { Session } from "./session/session.js";
export type { DataFrameWriter } from "./session/writer.js";

export type { Column } from "./frame/column.js";
export type { DataFrame } from "./frame/data-frame.js";
export type { ActionOptions, ShowOptions } from "./frame/dataset.js";
export * from "./frame/functions.js";
export * as functions from "./frame/functions.js";
export type { GroupedData } from "./frame/grouped-data.js";
export { Window, type WindowSpec } from "./frame/window.js";
export type { Row, Value } from "./output/values.js";
