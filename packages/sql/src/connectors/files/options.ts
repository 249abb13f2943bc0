// The options of CSV, JSON, Parquet and Arrow, under Spark's names.
import { checkDelimiter } from "@tsfile-js/formats/internal/text";
import type { Read } from "../../plan/tree.js";
import { type Format, formatOf } from "../format-names.js";
import {
  asFlag,
  asText,
  type OptionParser,
  type Parsed,
  parseOptions,
  PLACE_OPTIONS,
} from "../text-options.js";

/** Parses an option of Spark's for which we support only one value. */
function only(value: string): OptionParser<string> {
  return (text) => {
    if (text.toUpperCase() === value) return text;
    throw new Error(`only ${value} is supported`);
  };
}

const TEXT = { ...PLACE_OPTIONS, encoding: asText, multiLine: asFlag, mode: only("FAILFAST") };

const PARQUET = { ...PLACE_OPTIONS, mergeSchema: asFlag };
const CSV = {
  ...TEXT,
  header: asFlag,
  inferSchema: asFlag,
  sep: checkDelimiter,
  delimiter: checkDelimiter,
  nullValue: asText,
  quote: only('"'),
  escape: only('"'),
  escapeFormulas: asFlag,
};

/** A format without a row takes only the options that say where its files are. */
const PARSERS: Partial<Record<Format, typeof PLACE_OPTIONS>> = {
  csv: CSV,
  ndjson: TEXT,
  parquet: PARQUET,
};

export type FileOptions = Parsed<typeof CSV>;

export function fileOptionsOf(given: Pick<Read, "format" | "options" | "at">): FileOptions {
  const parsers = PARSERS[formatOf(given)] ?? PLACE_OPTIONS;
  const options: FileOptions = parseOptions(given, parsers);
  return { ...options, delimiter: options.sep ?? options.delimiter };
}
