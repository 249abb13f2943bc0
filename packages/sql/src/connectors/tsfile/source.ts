import {
  inferSchema,
  type Predicate,
  type ReadOptions,
  scanTsFile,
  type Source,
} from "@tsfile-js/core";
import { type FileVersions, VERSIONS } from "@tsfile-js/core/internal/files";
import { DEFAULT_LIMITS, FILTER_ZONE, parsePredicate } from "@tsfile-js/core/internal/options";
import { PART, splitTsFile, summarizeTsFile } from "@tsfile-js/core/internal/tasks";
import type { Share, TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { describeSource } from "../describe.js";
import { missingPath } from "../text-options.js";
import { versionsOf } from "../versions.js";
import { oncePerAction, type WarningHandler } from "../warnings.js";
import { readOptionsOf } from "./options.js";
import { tsFileSummary } from "./summary.js";

export function tsFileSource(read: Read, onProgress?: ReadOptions["onProgress"]): TableSource {
  const { source, options } = tsFileOf(read);
  let onWarning: WarningHandler | undefined;
  let versions: FileVersions | undefined;
  const withHooks = (signal: AbortSignal): ReadOptions => ({
    ...options,
    ...{ [VERSIONS]: (versions ??= versionsOf(signal)), [FILTER_ZONE]: read.timeZone },
    onProgress: options.onProgress ?? onProgress,
    signal: options.signal ? AbortSignal.any([options.signal, signal]) : signal,
    onWarning: (onWarning ??= oncePerAction(signal, options.onWarning)),
  });
  const optionsFor = ({ filter, part }: Share, signal: AbortSignal): ReadOptions => ({
    ...withHooks(signal),
    filter: bothFilters(options, filter),
    ...(part && { [PART]: part }),
  });
  // These three choose among the rows that pass the filter, so a further one would change them.
  const acceptsFilter = (options.limit ?? options.offset ?? options.downsample) === undefined;

  const description = describeSource("tsfile", source);

  return {
    description,
    accepts: () => acceptsFilter,
    givesBuffers: true,
    timePrecision: options.timePrecision ?? "ms",
    schema: (signal) => inferSchema(source, withHooks(signal)),
    scan(request, signal) {
      const columns = request.columns.map(({ name }) => name);
      const merged = { ...optionsFor(request, signal), columns };
      if (request.limit !== undefined) {
        merged.limit = Math.min(request.limit, options.limit ?? Infinity);
      }
      return scanTsFile(source, merged);
    },
    reduced(summary) {
      if (!acceptsFilter || summary.buckets.length > 0) return undefined;
      const usesStatistics = summary.usesStatistics && options.filter === undefined;
      return tsFileSummary(description, { ...summary, usesStatistics }, (request, share, signal) =>
        summarizeTsFile(source, request, optionsFor(share, signal)),
      );
    },
    async split(filter, tasksFor, signal) {
      const tasks = await splitTsFile(source, optionsFor({ filter }, signal), tasksFor);
      return tasks?.map((parts) => parts.map((part) => ({ filter, part }))) ?? [[{ filter }]];
    },
  };
}

/** What a plan says to read, as core takes it. */
export function tsFileOf(read: Read): { source: Source; options: ReadOptions } {
  const { path, ...options } = readOptionsOf(read);
  const source = read.given ? read.given.source : (read.paths ?? path);
  if (source === undefined && !read.given) throw missingPath(read.at);
  return { source: source as Source, options: { ...options, ...read.given?.options } };
}

function bothFilters(
  { filter, limits }: ReadOptions,
  pushed: Predicate | undefined,
): ReadOptions["filter"] {
  if (!pushed || filter === undefined) return pushed ?? filter;
  const depth = limits?.expressionDepth ?? DEFAULT_LIMITS.expressionDepth;
  return {
    op: "and",
    operands: [typeof filter === "string" ? parsePredicate(filter, depth) : filter, pushed],
  };
}
