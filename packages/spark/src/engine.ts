// Plans here, from the sources' metadata, and has a Spark cluster read, compute and write.
import { TsFileError } from "@tsfile-js/core";
import { emptyBatch } from "@tsfile-js/core/internal/arrow";
import { unlessAborted } from "@tsfile-js/core/internal/waiting";
import type { TaskReport, WriteTask } from "@tsfile-js/sql/internal/connectors";
import { type Action, type Engine, explainText, LocalEngine } from "@tsfile-js/sql/internal/engine";
import { outputOf, type Plan, type Relation } from "@tsfile-js/sql/internal/plan";
import { fieldOf } from "@tsfile-js/sql/internal/types";
import { type RecordBatch, RecordBatchReader, Schema } from "apache-arrow";
import type { Cluster, ClusterQuery } from "./connect/cluster.js";
import type { Remote } from "./connect/remote.js";
import { generateSql } from "./sql/generate-sql.js";
import { encodeSchema, withSchema } from "./tasks/arrow.js";
import { fromText } from "./tasks/plain-text.js";
import { absolute, openShared, signalOf, tasksOf } from "./tasks/plan-scan.js";
import { taskCounter } from "./tasks/sizing.js";
import { taskEnvironment, type WriteJob } from "./tasks/task.js";

/** What our SQL relies on, whatever the cluster's defaults are. */
const FIXED_SETTINGS = Object.entries({
  "spark.sql.ansi.enabled": "true",
  "spark.sql.caseSensitive": "false",
  "spark.sql.parser.escapedStringLiterals": "false",
  "spark.sql.variable.substitute": "false",
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.execution.arrow.useLargeVarTypes": "false",
});

export class SparkEngine implements Engine {
  readonly isRemote = true;
  readonly #remote: Remote;
  readonly #planner = new LocalEngine({ openSource: openShared });
  /** One for each set of settings, so that a change cannot reach a query that is under way. */
  readonly #clusters = new Map<string, Promise<Cluster>>();

  constructor(remote: Remote) {
    this.#remote = remote;
  }

  async schema(plan: Plan, action: Action): Promise<Schema> {
    return schemaOf(await this.#prepare(plan, action, false));
  }

  async explain(plan: Plan, action: Action): Promise<string> {
    return explainText(await this.#prepare(plan, action, false));
  }

  async *run(plan: Plan, action: Action): AsyncGenerator<RecordBatch> {
    const needsRows = !asksForNoRows(plan);
    const relation = await this.#prepare(plan, action, needsRows);
    if (needsRows) yield* this.#rowsOf(relation, action);
    else yield emptyBatch(schemaOf(relation));
  }

  async *#rowsOf(relation: Relation, action: Action): AsyncGenerator<RecordBatch> {
    const schema = schemaOf(relation);
    let isEmpty = true;
    for await (const batch of this.#execute(relation, action)) {
      isEmpty = false;
      yield withSchema(batch, schema);
    }
    if (isEmpty) yield emptyBatch(schema);
  }

  async write(plan: Plan, given: WriteTask, action: Action): Promise<TaskReport[]> {
    const relation = await this.#prepare(plan, action, true);
    const task = given.kind === "files" ? { ...given, drafts: absolute(given.drafts) } : given;
    const schema = encodeSchema(schemaOf(relation));
    const job: WriteJob = { kind: "write", schema, task, environment: taskEnvironment() };
    const reports: TaskReport[] = [];
    for await (const batch of this.#execute(relation, action, job)) {
      for (const text of batch.getChildAt(0) ?? [])
        reports.push(fromText(text as string) as TaskReport);
    }
    return reports;
  }

  async close(): Promise<void> {
    await Promise.allSettled(
      Array.from(this.#clusters.values(), async (one) => (await one).close()),
    );
  }

  /** A cached DataFrame is computed anew, since its rows would be kept on the client. */
  #prepare(plan: Plan, action: Action, needsRows: boolean): Promise<Relation> {
    return this.#planner.prepare(plan, action, needsRows, (part) => this.#rowsOf(part, action));
  }

  async *#execute(
    relation: Relation,
    action: Action,
    write?: WriteJob,
  ): AsyncGenerator<RecordBatch> {
    const { text, scans } = generateSql(relation, action.zone);
    const ofReads = scans.flatMap(({ scan }) => signalOf(scan) ?? []);
    const signal = AbortSignal.any([action.signal, ...ofReads]);
    const areRowsReturned = !write && returnsRows(relation);
    async function queryFor(slots: number): Promise<ClusterQuery> {
      const tasksFor = taskCounter(slots, areRowsReturned, action.settings);
      const planned = scans.map(async ({ name, columns, scan }) => {
        return { name, columns, tasks: await tasksOf(scan, tasksFor, action.signal) };
      });
      return { sql: text, scans: await Promise.all(planned), write };
    }

    try {
      yield* this.#submit(queryFor, { ...action, signal });
    } catch (error) {
      if (action.signal.aborted || !signal.aborted) throw error;
      throw new TsFileError("ABORTED", "The operation was cancelled.", { cause: signal.reason });
    }
  }

  async *#submit(
    queryFor: (slots: number) => Promise<ClusterQuery>,
    action: Action,
  ): AsyncGenerator<RecordBatch> {
    const { signal, mayPause } = action;
    const settings = settingsOf(action);
    const key = JSON.stringify([...settings]);
    const [{ Cluster }, { SetupError }] = await Promise.all([
      import("./connect/cluster.js"),
      import("./connect/errors.js"),
    ]);
    for (let mayRetry = this.#clusters.has(key); ; mayRetry = false) {
      signal.throwIfAborted();
      const opening = this.#clusters.get(key) ?? Cluster.open(this.#remote, settings);
      this.#clusters.set(key, opening);
      opening.catch(() => this.#clusters.delete(key));
      const cluster = await unlessAborted(opening, signal);
      try {
        const query = await queryFor(cluster.slots);
        for await (const stream of cluster.run(query, signal, mayPause)) {
          mayRetry = false;
          yield* RecordBatchReader.from(stream)
            .readAll()
            .filter(({ numRows }) => numRows > 0);
        }
        return;
      } catch (error) {
        // The server forgets a session when it restarts, or after an idle hour.
        if (!mayRetry || !(error instanceof SetupError)) throw error;
        // Another query may have opened the next session already.
        if (this.#clusters.get(key) === opening) this.#clusters.delete(key);
        await cluster.close();
      }
    }
  }
}

function settingsOf({ settings = new Map(), zone }: Action): Map<string, string> {
  const own = [...settings].filter(([key]) => key.startsWith("spark.sql."));
  return new Map([...own, ...FIXED_SETTINGS, ["spark.sql.session.timeZone", zone.name]]);
}

function schemaOf(relation: Relation): Schema {
  const output = outputOf(relation);
  return new Schema(output.map((one) => fieldOf(one.name, one.type, one.nullable, one.metadata)));
}

function asksForNoRows(plan: Plan): boolean {
  if (plan.kind === "cluster") return asksForNoRows(plan.input);
  if (plan.kind === "values") return plan.rows.length === 0;
  return plan.kind === "limit" && plan.limit?.kind === "literal" && plan.limit.value === 0n;
}

/** Whether the rows of a scan's task go to the client as they are, and not through a shuffle. */
function returnsRows(relation: Relation): boolean {
  switch (relation.kind) {
    case "scan":
      return relation.limit === undefined;
    case "project":
    case "filter":
    case "generate":
      return returnsRows(relation.input);
    case "join":
    case "set":
      return returnsRows(relation.left) || returnsRows(relation.right);
    default:
      return false;
  }
}
