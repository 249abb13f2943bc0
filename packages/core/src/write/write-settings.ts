import { firstRepeat } from "../base/lists.js";
import {
  type Check,
  checkFlag,
  checkKeys,
  checkName,
  checkNames,
  expecting,
  invalidOption,
  oneOf,
} from "../base/options/checks.js";
import { describeValue } from "../base/options/values.js";
import type { TimePrecision } from "../base/time/units.js";
import type { DataType } from "../base/types.js";
import { type Warn, warnOnce } from "../base/warnings.js";
import type { TableForm } from "../read/read-options.js";
import { CHECKS as READ_CHECKS } from "../read/read-settings.js";
import { DEFAULT_ENCODINGS, encodingsOf } from "../tsfile/codecs/encoders.js";
import type { WriteCompression, WriteEncoding } from "../tsfile/types.js";
import type { WriteOptions } from "./write-options.js";

/**
 * What says which rows are of one device:
 * - `user`: the options, so that any rows of one device and time may be merged.
 * - `data`: the fields' metadata, or the columns of a tree form. A query may have dropped a tag.
 * - `guess`: the first rows, or the tags of older files, which may have been a guess themselves.
 */
export type TagOrigin = "user" | "data" | "guess";

/** Write options that have been checked, with their defaults filled in. */
export interface WriteSettings extends Pick<
  WriteOptions,
  "table" | "deltaObjectName" | "device" | "time" | "tags" | "threads" | "signal" | "onProgress"
> {
  /** Undefined when the columns decide. */
  readonly form: TableForm | undefined;
  readonly tagOrigin: TagOrigin;
  readonly timePrecision: TimePrecision;
  /** False if `timePrecision` is only the default, which a file does not record. */
  readonly isUnitKnown: boolean;
  readonly encodings: Readonly<Record<DataType, WriteEncoding>>;
  readonly compression: WriteCompression;
  readonly version: 3 | 4;
  /** Undefined when the form decides. */
  readonly aligned: boolean | undefined;
  /** How many bytes of rows are held before they are sorted and written. */
  readonly bufferBytes: number;
  readonly warn: Warn;
}

const TYPES = Object.keys(DEFAULT_ENCODINGS) as DataType[];
const ENCODING_CHECKS = Object.fromEntries(
  TYPES.map((type) => [type, oneOf(...encodingsOf(type))]),
);

const { form, timePrecision, headers, timeout, webhdfsPort, signal, onProgress, onWarning } =
  READ_CHECKS;

export const WRITE_CHECKS: Record<keyof WriteOptions, Check> = {
  form,
  table: checkName,
  deltaObjectName: checkName,
  device: checkName,
  time: checkName,
  tags: checkNames,
  timePrecision,
  encodings: (value, name) => {
    checkKeys(value, ENCODING_CHECKS, name);
  },
  compression: oneOf("UNCOMPRESSED", "SNAPPY", "GZIP", "LZ4", "ZSTD"),
  version: expecting("3 or 4", (value) => value === 3 || value === 4),
  aligned: checkFlag,
  overwrite: checkFlag,
  threads: READ_CHECKS.threads,
  ...{ headers, timeout, webhdfsPort, signal, onProgress, onWarning },
};

/** The options that make sense in one form only, and so choose it. */
const IMPLIED_FORMS = {
  table: "table",
  tags: "table",
  deltaObjectName: "delta-object",
  device: "wide",
} as const;

export function resolveWriteOptions(options: WriteOptions | undefined = {}): WriteSettings {
  checkKeys(options, WRITE_CHECKS);
  const repeat = firstRepeat(options.tags ?? []);
  if (repeat !== undefined) {
    throw invalidOption(`Option \`tags\` has ${describeValue(repeat)} twice. Name it once.`);
  }

  const encodings = { ...DEFAULT_ENCODINGS };
  for (const type of TYPES) encodings[type] = options.encodings?.[type] ?? encodings[type];
  const form = resolveForm(options);
  const namesDevices = options.tags !== undefined || (form ?? "table") !== "table";
  return {
    form,
    tagOrigin: namesDevices ? "user" : "data",
    table: options.table,
    deltaObjectName: options.deltaObjectName,
    device: options.device,
    time: options.time,
    tags: options.tags && [...options.tags],
    timePrecision: options.timePrecision ?? "ms",
    isUnitKnown: options.timePrecision !== undefined,
    encodings,
    compression: options.compression ?? "LZ4",
    version: options.version ?? 4,
    aligned: options.aligned,
    bufferBytes: 64 * 2 ** 20,
    threads: options.threads,
    signal: options.signal,
    onProgress: options.onProgress,
    warn: warnOnce(options.onWarning),
  };
}

function resolveForm(options: WriteOptions): TableForm | undefined {
  const names = Object.keys(IMPLIED_FORMS) as (keyof typeof IMPLIED_FORMS)[];
  const given = names.filter((name) => options[name] !== undefined);
  if (given.length === 0) return options.form;

  const [option] = given;
  const implied = IMPLIED_FORMS[option];
  const rival = given.find((name) => IMPLIED_FORMS[name] !== implied);
  if (rival) {
    throw invalidOption(
      `Options \`${option}\` and \`${rival}\` exclude each other. Give only one.`,
    );
  }
  // The rows of a single device are as narrow as they are wide.
  const isAllowed = options.form === implied || (option === "device" && options.form === "narrow");
  if (options.form === undefined || isAllowed) return implied;
  throw invalidOption(
    `Option \`${option}\` needs the form "${implied}", not "${options.form}". ` +
      "Leave one of them out.",
  );
}
