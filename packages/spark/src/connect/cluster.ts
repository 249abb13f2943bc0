// A session of the server that has our settings, and once a query needs them, our files.
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { seal } from "../tasks/seal.js";
import type { ScanTask, WriteJob } from "../tasks/task.js";
import { ConnectClient } from "./client.js";
import { SetupError } from "./errors.js";
import type { Remote } from "./remote.js";

export interface ClusterQuery {
  readonly sql: string;
  /** The tables that the SQL names. */
  readonly scans: readonly { name: string; columns: string; tasks: readonly ScanTask[] }[];
  /** With it, each row of the result is the report of a task. */
  readonly write?: WriteJob;
}

const MODULE = "tsfile_js";
const MAP_IN_ARROW = 207;

/** Spark wants to be told its own Python's version, and tells it only to those who are wrong. */
const pythonVersions = new Map<string, string>();

export class Cluster {
  readonly #remote: Remote;
  readonly #client: ConnectClient;
  readonly #key = randomBytes(32);
  /** How many tasks can run at once. */
  readonly slots: number;
  #shipping: Promise<void> | undefined;
  #registered: string | undefined;

  private constructor(remote: Remote, client: ConnectClient, slots: number) {
    this.#remote = remote;
    this.#client = client;
    this.slots = slots;
  }

  static async open(remote: Remote, settings: ReadonlyMap<string, string>): Promise<Cluster> {
    const client = new ConnectClient(remote);
    try {
      await client.configure(settings);
      // The protocol has no call for this, and an explanation starts no job.
      const splits = /splits=(\d+)/.exec(await client.explain("SELECT * FROM range(1)"))?.[1];
      return new Cluster(remote, client, Number(splits ?? 1));
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  /** Each item is a whole Arrow stream. */
  async *run(
    query: ClusterQuery,
    signal: AbortSignal,
    mayPause?: boolean,
  ): AsyncGenerator<Uint8Array> {
    const { address } = this.#remote;
    for (let mayRetry = true; ; mayRetry = false) {
      const version = pythonVersions.get(address) ?? "0";
      try {
        if (query.scans.length > 0 || query.write) await this.#ship(version, signal);
        const plan = { root: this.#relationOf(query, version) };
        for await (const stream of this.#client.execute(plan, signal, mayPause)) {
          mayRetry = false;
          yield stream;
        }
        return;
      } catch (error) {
        const actual = error instanceof SetupError ? error.pythonVersion : undefined;
        if (actual === undefined || !mayRetry) throw error;
        pythonVersions.set(address, actual);
      }
    }
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  async #ship(version: string, signal: AbortSignal): Promise<void> {
    await (this.#shipping ??= this.#upload().catch((error: unknown) => {
      this.#shipping = undefined;
      throw error;
    }));
    if (this.#registered === version) return;
    const python = { pickle: Buffer.from(`c${MODULE}\nSource\n.`), version };
    const replies = this.#client.execute(
      { command: { register: { name: MODULE, python } } },
      signal,
    );
    while (!(await replies.next()).done);
    this.#registered = version;
  }

  async #upload(): Promise<void> {
    const shipped = (name: string): Promise<Buffer> =>
      readFile(new URL(`../shipped/${name}`, import.meta.url));
    const files = new Map([
      [`pyfiles/${MODULE}.py`, await shipped(`${MODULE}.py`)],
      [`files/${MODULE}.mjs`, await shipped(`${MODULE}.mjs`)],
      [`files/${MODULE}.key`, this.#key],
    ]);
    await this.#client.addArtifacts(files);
  }

  #relationOf({ sql, scans, write }: ClusterQuery, version: string): object {
    const references = scans.map(({ name, columns, tasks }, planId) => {
      const options = { tasks: tasks.map((task) => seal(task, this.#key)).join(" ") };
      const input = { read: { source: { format: MODULE, schema: columns, options } } };
      return { common: { planId }, alias: { input, name } };
    });
    const root = { sql: { text: sql } };
    const input = scans.length > 0 ? { withRelations: { root, references } } : root;
    if (!write) return input;

    // A pickle that calls the module's `writer` with one argument.
    const pickle = Buffer.from(`c${MODULE}\nwriter\n(V${seal(write, this.#key)}\ntR.`);
    const output = { unparsed: { text: "report STRING" } };
    const python = { output, kind: MAP_IN_ARROW, pickle, version };
    return { mapPartitions: { input, function: { name: "write", deterministic: true, python } } };
  }
}
