// The tables of one data source, for the length of one job. A query can reach nothing else.
import { PATH_GUARD } from "@tsfile-js/core/internal/files";
import { invalidOption } from "@tsfile-js/core/internal/options";
import { suggest } from "@tsfile-js/core/internal/text";
import { Zone } from "@tsfile-js/core/internal/time";
import { connectIoTDB } from "@tsfile-js/core/iotdb";
import type { Action } from "@tsfile-js/sql/internal/engine";
import type { Read } from "@tsfile-js/sql/internal/plan";
import { errorAt, type Position } from "@tsfile-js/sql/internal/syntax";
import { IOTDB_PREFIX } from "../../model/quote.js";
import type { FileSettings, IoTDBSettings, Limits, Settings } from "../../model/settings.js";
import type { Instance } from "../job.js";
import { settingsOf } from "../settings.js";
import { guardOf } from "./allowed-paths.js";

export class Catalog {
  readonly settings: Settings & Limits;
  readonly action: Action;
  readonly warnings = new Set<string>();
  readonly #password: string | undefined;
  readonly #reads = new Map<string, Read>();

  constructor(instance: Instance, signal: AbortSignal) {
    this.settings = settingsOf(instance);
    this.action = { signal, zone: new Zone("UTC", "zone"), pushesDown: true, threads: undefined };
    this.#password = instance.secrets.password;
  }

  get fileNames(): string[] {
    return (this.settings.files ?? []).map(({ name }) => name);
  }

  /** Undefined unless a server is named. There is no default, so nothing is tried unasked. */
  get #server(): (IoTDBSettings & { urls: string }) | undefined {
    const { iotdb } = this.settings;
    const urls = [iotdb?.urls ?? []].flat().join(",");
    return urls === "" ? undefined : { ...iotdb, urls };
  }

  /** Undefined if there is no server. */
  async iotdbTables(): Promise<string[] | undefined> {
    if (!this.#server) return undefined;
    const { urls, database, username, tls } = this.#server;
    if (!database) throw invalidOption("Name the database in the settings.");
    const { signal } = this.action;
    const password = this.#password;
    const client = await connectIoTDB({ urls, database, username, password, tls, signal });
    try {
      const tables = (await client.query("SHOW TABLES", { signal })).getChildAt(0) ?? [];
      return Array.from(tables, (name) => IOTDB_PREFIX + String(name)).sort();
    } finally {
      await client.close();
    }
  }

  readOf(name: string, at?: Position): Read {
    const key = name.toLowerCase();
    const read = this.#reads.get(key) ?? this.#find(key);
    if (read) {
      this.#reads.set(key, read);
      return read;
    }
    const known = [...this.fileNames, ...(this.#server ? [`${IOTDB_PREFIX}<table>`] : [])];
    const advice = known.length > 0 ? suggest(name, known) : "Add one in its settings.";
    throw errorAt("UNKNOWN_TABLE", `The data source has no table \`${name}\`. ${advice}`, at);
  }

  check(read: Read): void {
    if ([...this.#reads.values()].includes(read)) return;
    const message = "Tables by path are not allowed. Name a source of the data source's settings.";
    throw errorAt("UNSUPPORTED", message, read.at);
  }

  #find(key: string): Read | undefined {
    const file = this.settings.files?.find(({ name }) => name.toLowerCase() === key);
    if (file) return this.#fileRead(file);
    if (!this.#server || !key.startsWith(IOTDB_PREFIX)) return undefined;

    const { urls, database, username, tls } = this.#server;
    const table = key.slice(IOTDB_PREFIX.length);
    const given = { urls, database, username, tls, table, password: this.#password };
    const options = Object.entries(given).flatMap(([option, value]) =>
      value === undefined ? [] : [[IOTDB_PREFIX + option, String(value)] as const],
    );
    return { kind: "read", format: "iotdb", options };
  }

  #fileRead(file: FileSettings): Read {
    const isOption = ([key]: [string, unknown]): boolean => key !== "name" && key !== "path";
    const options = {
      ...Object.fromEntries(Object.entries(file).filter(isOption)),
      [PATH_GUARD]: guardOf(process.env.GF_PLUGIN_ALLOWED_PATHS),
      onWarning: ({ message }: { message: string }) => this.warnings.add(message),
    };
    return { kind: "read", format: "tsfile", options: [], given: { source: file.path, options } };
  }
}
