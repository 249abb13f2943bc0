export { TsFileError, type TsFileErrorCode } from "./errors.js";
export type { Comparison, Literal, Predicate } from "./filter/predicate.js";
export type { TimePrecision } from "./format/types.js";
export type {
  Limits,
  Progress,
  ReadOptions,
  TableForm,
  TimeValue,
  Warning,
} from "./options/read-options.js";
export type {
  WriteCompression,
  WriteEncoding,
  WriteOptions,
  WriteProgress,
  WriteSummary,
} from "./options/write-options.js";
export { inferSchema, readTsFile, scanTsFile } from "./read.js";
export type { ByteSource, Source } from "./source/byte-source.js";
export { writeTsFile } from "./write.js";
