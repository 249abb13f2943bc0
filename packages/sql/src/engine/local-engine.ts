import { setMaxListeners } from "node:events";
import { TsFileError } from "@tsfile-js/core";
import { batchOf, emptyBatch } from "@tsfile-js/core/internal/arrow";
import { printWarning } from "@tsfile-js/core/internal/errors";
import type { Demand } from "@tsfile-js/core/internal/tasks";
import { unlessAborted } from "@tsfile-js/core/internal/waiting";
import { type DataType, Field, type RecordBatch, Schema, Table } from "apache-arrow";
import { analyze } from "../analysis/analyze.js";
import type { Dialect, Environment } from "../analysis/context.js";
import { conformData } from "../connectors/conform.js";
import { openSource } from "../connectors/open-source.js";
import { outputOf, type Relation, type Scan } from "../plan/resolved.js";
import type { TableSource } from "../plan/table-source.js";
import type { Plan, Read } from "../plan/tree.js";
import { pushDown } from "../pushdown/push-down.js";
import { pushIntoTasks } from "../pushdown/tasks/push-into-tasks.js";
import { fieldOf } from "../types/arrow-types.js";
import type { DuckDB } from "./duckdb/client.js";
import type { Action, Engine } from "./engine.js";
import { explainText } from "./explain.js";
import { ScanReader } from "./scan-reader.js";

type Opening = ReturnType<Environment["open"]>;

/** Given as the reason, since making the default one would slow a small query. */
const ENDED = new TsFileError("ABORTED", "The query has ended.");

let sessionCount = 0;

/** A query that only picks and renames a scan's columns, which are at `positions`. */
interface PlainScan {
  readonly scan: Scan;
  readonly positions: readonly number[];
}

export interface LocalEngineOptions extends Dialect {
  /** Throws for a source that is not to be read. */
  readonly checkRead?: (read: Read) => void;
  /** In place of `openSource`. */
  readonly openSource?: typeof openSource;
}

/** Runs plans in this process: plain scans directly, and the rest on DuckDB. */
export class LocalEngine implements Engine {
  /** An action opens each source once, however many of its plans use it. */
  readonly #opened = new WeakMap<Action, Map<Read, Promise<TableSource>>>();
  readonly #schemas = new WeakMap<TableSource, Promise<Schema>>();
  readonly #options: LocalEngineOptions;
  readonly #session = sessionCount++;
  #duckdb: Promise<DuckDB> | undefined;
  #hasWarnedOfMemory = false;

  constructor(options: LocalEngineOptions = {}) {
    this.#options = options;
  }

  async schema(plan: Plan, action: Action): Promise<Schema> {
    return schemaOf(await this.prepare(plan, action, false));
  }

  async explain(plan: Plan, action: Action): Promise<string> {
    return explainText(await this.prepare(plan, action, false));
  }

  run(plan: Plan, action: Action): AsyncGenerator<RecordBatch> {
    return this.#run(() => this.prepare(plan, action, true), action);
  }

  async *#run(prepare: () => Promise<Relation>, action: Action): AsyncGenerator<RecordBatch> {
    const outer = action.signal;
    // However the query ends, this signal is what frees its scans.
    const ending = new AbortController();
    const { signal } = ending;
    setMaxListeners(0, signal);
    const forward = (): void => {
      ending.abort(outer.reason);
    };
    if (outer.aborted) forward();
    outer.addEventListener("abort", forward);
    try {
      const relation = await prepare();
      const schema = schemaOf(relation);
      let isEmpty = true;
      for await (const batch of this.#execute(relation, schema, { ...action, signal })) {
        isEmpty = false;
        yield batch;
      }
      if (isEmpty) yield emptyBatch(schema);
    } finally {
      outer.removeEventListener("abort", forward);
      ending.abort(ENDED);
    }
  }

  async close(): Promise<void> {
    await (await this.#duckdb)?.release(this.#session);
  }

  /** The plan as it would run. Another engine gives `runElsewhere`, for parts that must run first. */
  async prepare(
    plan: Plan,
    action: Action,
    needsRows: boolean,
    runElsewhere?: (relation: Relation) => AsyncIterable<RecordBatch>,
  ): Promise<Relation> {
    const { signal, zone, maxDepth } = action;
    signal.throwIfAborted();
    this.#warnOfDriverMemory(action);
    const now = BigInt(Date.now()) * 1000n;
    const open = (read: Read, demand?: Demand): Opening =>
      this.#open(read, action, action.pushesDown ? demand : undefined);
    const execute = async (part: Relation): Promise<Table> => {
      const relation = await optimized(part, action);
      const rows = runElsewhere?.(relation) ?? this.#run(() => Promise.resolve(relation), action);
      const batches: RecordBatch[] = [];
      for await (const batch of rows) batches.push(batch);
      return new Table(batches[0].schema, batches);
    };
    const running = { needsRows, keepsCaches: !runElsewhere, execute };
    const functions = new Map([...(this.#options.functions ?? []), ...(action.functions ?? [])]);
    const relation = await unlessAborted(
      analyze(plan, { ...this.#options, ...running, functions, signal, zone, maxDepth, now, open }),
      signal,
    );
    return optimized(relation, action);
  }

  #warnOfDriverMemory({ settings }: Action): void {
    if (this.#hasWarnedOfMemory || !settings?.has("spark.driver.memory")) return;
    this.#hasWarnedOfMemory = true;
    printWarning({
      code: "SETTING_IGNORED",
      message: "spark.driver.memory has no effect here. Set tsfile.memoryLimit to bound memory.",
    });
  }

  async #open(read: Read, action: Action, demand: Demand | undefined): Opening {
    this.#options.checkRead?.(read);
    action.onRead?.(read);
    const opened = this.#opened.get(action) ?? new Map<Read, Promise<TableSource>>();
    const opening =
      opened.get(read) ??
      (this.#options.openSource ?? openSource)({ ...read, timeZone: action.zone.name }, action);
    this.#opened.set(action, opened.set(read, opening));

    const whole = await opening;
    const source = (demand && (await whole.partFor?.(demand))) ?? whole;
    const schema = this.#schemas.get(source) ?? source.schema(action.signal);
    this.#schemas.set(source, schema);
    return { source, schema: await schema };
  }

  async *#execute(relation: Relation, schema: Schema, action: Action): AsyncGenerator<RecordBatch> {
    const { signal } = action;
    if (hasNoRows(relation)) return;
    const plain = asPlainScan(relation);
    if (!plain) {
      signal.throwIfAborted();
      this.#duckdb ??= import("./duckdb/client.js").then(({ DuckDB }) => DuckDB.acquire());
      yield* (await this.#duckdb).run(relation, schema, action, this.#session);
      return;
    }
    const reader = new ScanReader(plain.scan, signal);
    for (let batch = await reader.next(); batch; batch = await reader.next()) {
      const { children } = batch.data;
      yield batchOf(
        schema,
        plain.positions.map((position, i) => conformData(children[position], schema.fields[i])),
        batch.numRows,
      );
    }
  }
}

async function optimized(relation: Relation, action: Action): Promise<Relation> {
  if (!action.pushesDown) return relation;
  return unlessAborted(pushIntoTasks(pushDown(relation), action.memoryLimit), action.signal);
}

function hasNoRows(relation: Relation): boolean {
  if (relation.kind === "project") return hasNoRows(relation.input);
  return relation.kind === "values" && relation.rows.length === 0;
}

function asPlainScan(relation: Relation): PlainScan | undefined {
  if (relation.kind === "scan") {
    // Only DuckDB checks that a timestamp of another unit fits one of SQL.
    const hasTimestamps = relation.columns.some(
      ({ attribute }) => attribute.type.name === "timestamp",
    );
    if (relation.computes && hasTimestamps) return undefined;
    return { scan: relation, positions: relation.columns.map((_, index) => index) };
  }
  if (relation.kind !== "project") return undefined;
  const inner = asPlainScan(relation.input);
  if (!inner) return undefined;
  const byId = new Map(
    outputOf(relation.input).map(({ id }, index) => [id, inner.positions[index]]),
  );
  const positions = relation.columns.map(({ value }) =>
    value.kind === "attribute" ? byId.get(value.id) : undefined,
  );
  return positions.every((position) => position !== undefined)
    ? { scan: inner.scan, positions }
    : undefined;
}

/**
 * A plain scan keeps its source's Arrow types, so that nothing is copied. Work that is pushed
 * into a source changes no type.
 */
function schemaOf(relation: Relation): Schema {
  const plain = asPlainScan(relation);
  const fields = outputOf(relation).map(({ name, type, nullable, metadata }, index) => {
    const column =
      plain && !plain.scan.computes ? plain.scan.columns[plain.positions[index]] : undefined;
    const own = column?.field.type as DataType | undefined;
    return own ? new Field(name, own, nullable, metadata) : fieldOf(name, type, nullable, metadata);
  });
  return new Schema(fields);
}
