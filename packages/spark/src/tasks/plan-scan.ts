// Turns a scan into the tasks that read it on the executors.
import { resolve } from "node:path";
import { TsFileError } from "@tsfile-js/core";
import { type FileVersions, schemeOf } from "@tsfile-js/core/internal/files";
import { encodeBatches } from "@tsfile-js/formats/internal/files";
import {
  openSource,
  requestOf,
  type Summary,
  type TableSource,
  versionsOf,
} from "@tsfile-js/sql/internal/connectors";
import type { Action } from "@tsfile-js/sql/internal/engine";
import type { Read, Scan } from "@tsfile-js/sql/internal/plan";
import { Schema } from "apache-arrow";
import { encodeSchema, withSomeColumn } from "./arrow.js";
import { type ScanTask, taskEnvironment } from "./task.js";

/** They travel within the plan, and the server takes messages of 128 MB. */
const MOST_SENT_BYTES = 48 * 2 ** 20;

interface Origin {
  readonly read: Read;
  readonly source: TableSource;
  readonly versions: FileVersions;
  readonly summary?: Summary;
}

const origins = new WeakMap<TableSource, Origin>();

/** Opens a source for planning, and notes how an executor can open it again. */
export async function openShared(
  given: Read,
  action: Pick<Action, "signal">,
): Promise<TableSource> {
  const read = portable(given);
  const source = await openSource(read ?? given, action);
  if (!read) return source;
  const versions = versionsOf(action.signal);
  const { tasks } = source;
  const computing = tasks?.computing;
  const shared: TableSource = {
    ...source,
    tasks: tasks && {
      ...tasks,
      computing:
        computing &&
        ((pipeline, schema) => {
          const computed = computing(pipeline, schema);
          origins.set(computed, { read, source: computed, versions });
          return computed;
        }),
    },
    acceptsOffset: false,
    // A part would have no origin, and so could not be sent to the executors.
    partFor: undefined,
    reduced(summary) {
      const reduced = source.reduced?.(summary);
      if (reduced) origins.set(reduced, { read, source, versions, summary });
      return reduced;
    },
  };
  origins.set(shared, { read, source, versions });
  return shared;
}

export function absolute(place: string | URL): string {
  const text = String(place);
  return text !== "" && schemeOf(place) === undefined ? resolve(text) : text;
}

/** With paths that hold in any working directory. Undefined if its bytes are in this process. */
function portable(read: Read): Read | undefined {
  const { given, paths } = read;
  const options = read.options.map(
    ([key, value]) => [key, /^path$/i.test(key) ? absolute(value) : value] as const,
  );
  const moved = { ...read, options, paths: paths?.map(absolute) };
  if (!given) return moved;
  const places: unknown[] = [given.source].flat();
  if (!places.every((place) => typeof place === "string" || place instanceof URL)) return undefined;
  return { ...moved, given: { ...given, source: places.map(absolute) } };
}

/** The signal among a scan's read options, which its tasks cannot be sent. */
export function signalOf(scan: Scan): AbortSignal | undefined {
  return origins.get(scan.source)?.read.given?.options.signal;
}

export async function tasksOf(
  scan: Scan,
  tasksFor: (bytes: number) => number,
  signal: AbortSignal,
): Promise<ScanTask[]> {
  const environment = taskEnvironment();
  const origin = origins.get(scan.source);
  if (!origin) return [{ kind: "rows", arrow: await readHere(scan, signal), environment }];

  const { read, source, summary } = origin;
  const request = requestOf(scan);
  const { columns, filter, limit } = request;
  const works = await source.tasks?.forCluster(request, tasksFor);
  if (works) {
    const schema = encodeSchema(new Schema([...columns]));
    // Spark wants a partition also where all is pruned.
    return (works.length > 0 ? works : [undefined]).map((work) => {
      return { kind: "tsfile", work, schema, limit, environment };
    });
  }

  const fields = summary
    ? [...summary.labels, ...summary.measures.map(({ field }) => field)]
    : columns;
  const options = { ...read.given?.options, signal: undefined };
  const common = {
    ...{ kind: "source" as const, environment, limit },
    read: { ...read, at: undefined, given: read.given && { ...read.given, options } },
    schema: encodeSchema(new Schema([...new Set(fields)])),
    summary: summary && {
      ...summary,
      labels: summary.labels.map(({ name }) => name),
      measures: summary.measures.map(({ kind, field }) => ({ kind, column: field.name })),
    },
  };
  const split = (await source.split?.(filter, tasksFor, signal)) ?? [[filter]];
  const versions = origin.versions.list();
  return (split.length > 0 ? split : [[]]).map((filters) => {
    return { ...common, filters: filters.map((one) => one ?? null), versions };
  });
}

async function readHere(scan: Scan, signal: AbortSignal): Promise<Uint8Array> {
  const batches = withSomeColumn(scan.source.scan(requestOf(scan), signal));
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of encodeBatches(batches, "arrow", { layout: "stream" })) {
    bytes += chunk.length;
    chunks.push(chunk as Uint8Array);
    if (bytes <= MOST_SENT_BYTES) continue;
    throw new TsFileError(
      "LIMIT_EXCEEDED",
      "The cluster cannot be sent over 48 MiB of rows from memory. Write them to a file that it can read.",
    );
  }
  return Buffer.concat(chunks);
}
