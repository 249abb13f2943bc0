export { createSession } from "./session/create-session.js";
export type { ActionOptions, DataFrame } from "./session/data-frame.js";
export type { DataFrameReader } from "./session/reader.js";
export type { Session } from "./session/session.js";
export type { Row, Value } from "./output/values.js";
export type { DataFrameWriter } from "./session/writer.js";
