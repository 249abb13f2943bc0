import type { ReadOptions, Source } from "@tsfile-js/core";
import { VERSIONS } from "@tsfile-js/core/internal/files";
import { FILTER_ZONE } from "@tsfile-js/core/internal/options";
import {
  checkAssumedUnit,
  estimateRows,
  largestPartition,
  listFiles,
  type OpenTable,
  openFolders,
  openListed,
  resolveOptions,
  type ScanOptions,
  scanTable,
  schemaOf,
  splitForCluster,
} from "@tsfile-js/core/internal/tasks";
import type { RecordBatch } from "apache-arrow";
import type { ScanRequest, SourceOptions, TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { describeSource } from "../describe.js";
import { missingPath } from "../text-options.js";
import { versionsOf } from "../versions.js";
import { oncePerAction } from "../warnings.js";
import { readOptionsOf } from "./options.js";

/** The files are opened once, when the schema is first asked for, and every scan starts there. */
export function tsFileSource(
  read: Read,
  { signal: action, onProgress, threads }: SourceOptions,
): TableSource {
  const { source, options } = tsFileOf(read);
  const settings = once(() => ({
    ...resolveOptions({
      ...options,
      [VERSIONS]: versionsOf(action),
      [FILTER_ZONE]: read.timeZone,
      threads: options.threads ?? threads,
      onProgress: options.onProgress ?? onProgress,
      signal: withOwn(options, action),
      onWarning: oncePerAction(action, options.onWarning),
    }),
    expectsMore: true,
  }));
  const dataset = once(() => listFiles(source, settings()));
  const whole = once(async () => idle(await openListed(await dataset(), settings())));
  return {
    ...sourceOfTable(whole, source, options),
    async partFor(demand) {
      if (!takesFilters(options) || demand.filters.length === 0) return undefined;
      const table = await openFolders(await dataset(), settings(), demand);
      const opened = table && Promise.resolve(idle(table));
      return opened && sourceOfTable(() => opened, source, options);
    },
  };
}

function once<Value extends object>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

function idle(table: OpenTable): OpenTable {
  table.openFiles.close();
  return table;
}

function withOwn(options: ReadOptions, signal: AbortSignal): AbortSignal {
  return options.signal ? AbortSignal.any([options.signal, signal]) : signal;
}

/** These three choose among the rows that pass the filter, so a further one would change them. */
function takesFilters({ limit, offset, downsample }: ReadOptions): boolean {
  return (limit ?? offset ?? downsample) === undefined;
}

function sourceOfTable(
  open: () => Promise<OpenTable>,
  source: Source,
  options: ReadOptions,
): TableSource {
  /** The files hold descriptors and connections only while they are in use. */
  async function use<Result>(work: (table: OpenTable) => Promise<Result>): Promise<Result> {
    const table = await open();
    table.openFiles.reopen();
    try {
      return await work(table);
    } finally {
      table.openFiles.close();
    }
  }

  async function* scan(scanOptions: ScanOptions, signal: AbortSignal): AsyncGenerator<RecordBatch> {
    const table = await open();
    table.openFiles.reopen();
    try {
      const settings = { ...table.settings, signal: withOwn(options, signal) };
      yield* scanTable({ ...table, settings }, scanOptions);
    } finally {
      table.openFiles.close();
    }
  }

  const acceptsFilter = takesFilters(options);

  function sourceOf(computed?: ScanOptions["computed"]): TableSource {
    const optionsOf = ({ columns, filter }: ScanRequest): ScanOptions =>
      computed ? { filter, computed } : { filter, columns: columns.map(({ name }) => name) };
    const hasGroups = computed?.pipeline.result.kind === "groups";
    return {
      description: (hasGroups ? "totals of " : "") + describeSource("tsfile", source),
      accepts: () => acceptsFilter,
      givesBuffers: true,
      checkTimeUnit: () => use(checkAssumedUnit),
      schema: async () => computed?.schema ?? schemaOf(await open()),
      scan: (request, signal) => scan({ ...optionsOf(request), limit: request.limit }, signal),
      estimateRows: async ({ filter, limit = Infinity }) =>
        hasGroups ? undefined : Math.min(limit, await use((table) => estimateRows(table, filter))),
      tasks: {
        computing:
          acceptsFilter && !computed
            ? (pipeline, schema) => sourceOf({ pipeline, schema })
            : undefined,
        isByDevice: options.order !== "time",
        largestPartition: (...question) => use((table) => largestPartition(table, ...question)),
        forCluster: (request, countFor) =>
          use((table) => splitForCluster(table, optionsOf(request), countFor)),
      },
    };
  }
  return sourceOf();
}

/** What a plan says to read, as core takes it. */
export function tsFileOf(read: Read): { source: Source; options: ReadOptions } {
  const { path, ...options } = readOptionsOf(read);
  const source = read.given ? read.given.source : (read.paths ?? path);
  if (source === undefined && !read.given) throw missingPath(read.at);
  return { source: source as Source, options: { ...options, ...read.given?.options } };
}
