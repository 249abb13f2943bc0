export { createSession, SparkSession } from "./session/create-session.js";
export type { SessionBuilder, SessionOptions } from "./session/create-session.js";
export type { RuntimeConfig } from "./session/config.js";
export type { DataFrameReader } from "./session/reader.js";
export type { Session } from "./session/session.js";
export type { UdfRegistration } from "./session/udf.js";
export type { DataFrameWriter } from "./session/writer.js";

export type { Column } from "./session/frame/column.js";
export type { DataFrame } from "./session/frame/data-frame.js";
export type { JoinAsOfOptions } from "./session/frame/join-as-of.js";
export type { ActionOptions } from "./session/executor.js";
export type { ShowOptions } from "./session/frame/dataset.js";
export * from "./session/frame/functions.js";
export * as functions from "./session/frame/functions.js";
export type { GroupedData } from "./session/frame/data-frame.js";
export type { EpisodeOptions, ResampleOptions } from "./session/frame/time-series.js";
export { Window, type WindowSpec } from "./session/frame/window.js";
export type { Row, Value } from "./session/output/values.js";
