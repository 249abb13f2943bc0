// A table in SQL is both read and written, so each side passes over the other's options.
import type { ReadOptions, WriteOptions } from "@tsfile-js/core";
import type { Read } from "../../plan/tree.js";
import { asFlag, asList, asText, parseOptions, PLACE_OPTIONS } from "../text-options.js";

type Given = Pick<Read, "format" | "options" | "at">;

const asTime = (text: string): bigint | string => (/^-?\d+$/.test(text) ? BigInt(text) : text);
const asName = (text: string): string => text.toUpperCase();

const SHARED = {
  ...PLACE_OPTIONS,
  form: (text: string) => text.toLowerCase().replace(/_form$/, ""),
  table: asText,
  deltaObjectName: asText,
  timePrecision: asText,
  threads: Number,
};

const READING = {
  devices: asList,
  measurements: asList,
  columns: asList,
  from: asTime,
  to: asTime,
  filter: asText,
  order: asText,
  downsample: Number,
  merge: asFlag,
  recover: asFlag,
  assumeNoMods: asFlag,
  limit: Number,
  offset: Number,
  emptyColumns: asFlag,
  timeAs: asText,
};

const WRITING = {
  device: asText,
  time: asText,
  tags: (text: string) => (text === "" ? [] : asList(text)),
  compression: asName,
  version: Number,
  aligned: asFlag,
  overwrite: asFlag,
};

/** As in the Spark connector, a type's name is the key for its encoding. */
const ENCODED_TYPES: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries(
    "BOOLEAN INT32 INT64 FLOAT DOUBLE TEXT STRING BLOB DATE TIMESTAMP"
      .split(" ")
      .map((type) => [type, [type]]),
  ),
  BYTE_ARRAY: ["TEXT", "STRING"],
};

const ENCODINGS = Object.fromEntries(Object.keys(ENCODED_TYPES).map((key) => [key, asName]));

const ALL = { ...SHARED, ...READING, ...WRITING, ...ENCODINGS };

/** Only converts the texts to their types, since core checks the values. */
export function readOptionsOf(given: Given): ReadOptions & { path?: string } {
  return without(parseAll(given), { ...WRITING, ...ENCODINGS });
}

export function writeOptionsOf(given: Given): WriteOptions & { path?: string } {
  const all = parseAll(given);
  const encodings = Object.entries(ENCODED_TYPES).flatMap(([key, types]) =>
    key in all ? types.map((type) => [type, all[key]]) : [],
  );
  const options = without(all, { ...READING, ...ENCODINGS });
  return { ...options, encodings: Object.fromEntries(encodings) as WriteOptions["encodings"] };
}

function parseAll(given: Given): Record<string, unknown> {
  const options = parseOptions({ ...given, format: "tsfile" }, ALL);
  if (given.format.toLowerCase().startsWith("cn.edu.")) options.form ??= "delta-object";
  return options;
}

function without(options: Record<string, unknown>, others: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !(name in others)));
}
