import { inferSchema, type ReadOptions, scanTsFile, type Source } from "@tsfile-js/core";
import { suggest } from "@tsfile-js/core/internal";
import { errorAt } from "../plan/position.js";
import type { Read } from "../plan/tree.js";
import type { TableSource } from "./table-source.js";

const asText = (text: string): string => text;
const asList = (text: string): string[] => text.split(",").map((item) => item.trim());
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
  limit: Number,
  offset: Number,
  emptyColumns: asFlag,
  timeAs: asText,
  timePrecision: asText,
};

export function tsFileSource(read: Read): TableSource {
  const { source, options } = read.given ?? fromText(read);
  // A filter applied before the user's own limit or offset would choose other rows, and
  // filter text cannot be joined with a tree.
  const acceptsFilter =
    options.limit === undefined &&
    options.offset === undefined &&
    typeof options.filter !== "string";
  const either = (signal: AbortSignal): AbortSignal =>
    options.signal ? AbortSignal.any([options.signal, signal]) : signal;

  return {
    acceptsFilter,
    // The scan gives the same warnings again.
    schema: (signal) =>
      inferSchema(source, { ...options, signal: either(signal), onWarning: () => undefined }),
    scan(request, signal) {
      const merged = { ...options, columns: request.columns, signal: either(signal) };
      if (request.filter) {
        const own = typeof options.filter === "object" ? options.filter : undefined;
        merged.filter = own ? { op: "and", operands: [own, request.filter] } : request.filter;
      }
      if (request.limit !== undefined) {
        merged.limit = Math.min(request.limit, options.limit ?? Infinity);
      }
      return scanTsFile(source, merged);
    },
  };
}

function fromText(read: Read): { source: Source; options: ReadOptions } {
  const names = Object.keys(TEXT_OPTIONS);
  const values: Record<string, unknown> = {};
  for (const [key, text] of read.options) {
    const plain = key.replaceAll("_", "").toLowerCase();
    const name = names.find((candidate) => candidate.toLowerCase() === plain);
    if (!name) {
      const message = `tsfile has no option '${key}'. ${suggest(key, names)}`;
      throw errorAt("INVALID_OPTION", message, read.at);
    }
    values[name] = TEXT_OPTIONS[name](text);
  }
  const { path, ...options } = values;
  if (typeof path !== "string") {
    throw errorAt("INVALID_OPTION", "Name the file with OPTIONS (path '...').", read.at);
  }
  if (read.format.toLowerCase().startsWith("cn.edu.")) options.form ??= "delta-object";
  return { source: path, options };
}
