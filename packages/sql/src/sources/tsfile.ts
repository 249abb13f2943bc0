import {
  inferSchema,
  type Predicate,
  type ReadOptions,
  scanTsFile,
  type Source,
} from "@tsfile-js/core";
import { DEFAULT_LIMITS, parsePredicate, splitNameList, suggest } from "@tsfile-js/core/internal";
import { errorAt } from "../plan/position.js";
import type { Read } from "../plan/tree.js";
import type { TableSource } from "./table-source.js";
import { oncePerAction, type WarningHandler } from "./warnings.js";

const asText = (text: string): string => text;
/** A list with no name is passed on as an empty name, which core refuses. */
const asList = (text: string): string[] | undefined =>
  /^,*$/.test(text) ? [""] : splitNameList(text);
const asTime = (text: string): bigint | string => (/^-?\d+$/.test(text) ? BigInt(text) : text);
const asFlag = (text: string): boolean | string =>
  /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : text;

/** How each option is read from text. Core checks the values. */
const TEXT_OPTIONS: Record<string, (text: string) => unknown> = {
  path: asText,
  form: (text) => text.toLowerCase().replace(/_form$/, ""),
  table: asText,
  deltaObjectName: asText,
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
  timeout: Number,
  webhdfsPort: Number,
  limit: Number,
  offset: Number,
  emptyColumns: asFlag,
  timeAs: asText,
  timePrecision: asText,
};

/** `header.NAME` sets one header. */
const HEADER_PREFIX = "header.";

/** The source of one action, which asks for the schema before it scans. */
export function tsFileSource(read: Read): TableSource {
  const { source, options } = read.given ?? fromText(read);
  let onWarning: WarningHandler | undefined;
  const withHooks = (signal: AbortSignal): ReadOptions => ({
    ...options,
    signal: options.signal ? AbortSignal.any([options.signal, signal]) : signal,
    onWarning: (onWarning ??= oncePerAction(signal, options.onWarning)),
  });

  return {
    // These three choose among the rows that pass the filter, so a further one would change them.
    acceptsFilter:
      options.limit === undefined &&
      options.offset === undefined &&
      options.downsample === undefined,
    schema: (signal) => inferSchema(source, withHooks(signal)),
    scan(request, signal) {
      const merged = { ...withHooks(signal), columns: request.columns };
      if (request.filter) {
        const own = ownFilter(options);
        merged.filter = own ? { op: "and", operands: [own, request.filter] } : request.filter;
      }
      if (request.limit !== undefined) {
        merged.limit = Math.min(request.limit, options.limit ?? Infinity);
      }
      return scanTsFile(source, merged);
    },
  };
}

function ownFilter({ filter, limits }: ReadOptions): Predicate | undefined {
  if (typeof filter !== "string") return filter;
  return parsePredicate(filter, limits?.expressionDepth ?? DEFAULT_LIMITS.expressionDepth);
}

function fromText(read: Read): { source: Source; options: ReadOptions } {
  const names = Object.keys(TEXT_OPTIONS);
  const values: Record<string, unknown> = {};
  const headers = new Map<string, string>();
  for (const [key, text] of read.options) {
    if (key.toLowerCase().startsWith(HEADER_PREFIX)) {
      headers.set(key.slice(HEADER_PREFIX.length).toLowerCase(), text);
      continue;
    }
    const plain = key.replaceAll("_", "").toLowerCase();
    const name = names.find((candidate) => candidate.toLowerCase() === plain);
    if (!name) {
      const advice = plain.startsWith("header")
        ? "Give each header as 'header.NAME' 'value'."
        : suggest(key, names);
      throw errorAt("INVALID_OPTION", `tsfile has no option '${key}'. ${advice}`, read.at);
    }
    values[name] = TEXT_OPTIONS[name](text);
    if (values[name] === undefined) {
      throw errorAt("INVALID_OPTION", `A backquote in the option '${key}' is not closed.`, read.at);
    }
  }
  if (headers.size > 0) values.headers = Object.fromEntries(headers);
  const { path, ...options } = values;
  if (typeof path !== "string") {
    throw errorAt("INVALID_OPTION", "Name the file with OPTIONS (path '...').", read.at);
  }
  if (read.format.toLowerCase().startsWith("cn.edu.")) options.form ??= "delta-object";
  return { source: path, options };
}
