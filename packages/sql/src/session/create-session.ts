import { TsFileError } from "@tsfile-js/core";
import { describeValue, isRecord } from "@tsfile-js/core/internal/options";
import { suggest } from "@tsfile-js/core/internal/text";
import type { Engine } from "../engine/engine.js";
import { LocalEngine } from "../engine/local-engine.js";
import type { SettingValue } from "./config.js";
import { CONSOLE, type Display } from "./display.js";
import { Runner } from "./runner.js";
import { Session } from "./session.js";
import { Settings } from "./settings.js";

export interface SessionOptions {
  /** Such as `{ "spark.sql.session.timeZone": "Europe/Berlin" }`. */
  readonly config?: Readonly<Record<string, SettingValue>>;
  /** How deeply a query may be nested. Default: 500, and at most 1,000. */
  readonly limits?: { readonly expressionDepth?: number };
}

/** With much deeper nesting, the parser would overflow the stack. */
const DEEPEST = 1000;

/** The session that `getOrCreate` gives. */
let shared: { session: Session; runner: Runner } | undefined;

/** A session that runs in this process. Its engine starts with the first query that needs it. */
export function createSession(options: SessionOptions = {}): Session {
  checkOptionNames(options);
  return openSession(options).session;
}

export function checkOptionNames(options: SessionOptions, ...more: string[]): void {
  if (!isRecord(options)) {
    const message = `createSession's options must be an object, not ${describeValue(options)}.`;
    throw new TsFileError("INVALID_OPTION", message);
  }
  const known = ["config", "limits", ...more];
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const message = `createSession has no option \`${unknown}\`. ${suggest(unknown, known)}`;
  throw new TsFileError("INVALID_OPTION", message);
}

/** What adapters may change about a session. */
export interface SessionParts extends SessionOptions {
  readonly engine?: Engine;
  readonly display?: Display;
}

export function openSession({
  config = {},
  limits: { expressionDepth: depth } = {},
  engine = new LocalEngine(),
  display = CONSOLE,
}: SessionParts = {}): { session: Session; runner: Runner } {
  if (depth !== undefined && !(depth >= 1 && depth <= DEEPEST)) {
    throw new TsFileError("INVALID_OPTION", `\`limits.expressionDepth\` takes 1 to ${DEEPEST}.`);
  }
  const runner = new Runner(engine, new Settings(), display, depth);
  const session = new Session(runner);
  for (const [key, value] of Object.entries(config)) session.conf.set(key, value);
  return { session, runner };
}

/** Spark's way to make a session. */
export class SessionBuilder {
  readonly #config: Record<string, SettingValue> = {};

  master(url: string): this {
    return this.config("spark.master", url);
  }

  appName(name: string): this {
    return this.config("spark.app.name", name);
  }

  config(key: string, value: SettingValue): this;
  config(settings: Readonly<Record<string, SettingValue>>): this;
  config(key: string | Readonly<Record<string, SettingValue>>, value: SettingValue = ""): this {
    Object.assign(this.#config, typeof key === "string" ? { [key]: value } : key);
    return this;
  }

  /** The session that an earlier call made, with these settings, unless it was stopped. */
  getOrCreate(): Session {
    this.#checkMaster();
    if (!shared || shared.runner.isStopped) shared = openSession();
    for (const [key, value] of Object.entries(this.#config)) shared.session.conf.set(key, value);
    return shared.session;
  }

  #checkMaster(): void {
    const { "spark.master": master = "local" } = this.#config as Partial<Record<string, string>>;
    if (/^local(\[[\d*, ]+\])?$/.test(master)) return;
    throw new TsFileError(
      "INVALID_OPTION",
      'This session runs in the process itself, so its master is "local". A cluster is reached ' +
        'by createSession({ remote: "sc://host:15002" }) from @tsfile-js/spark.',
    );
  }
}

export type SparkSession = Session;

export const SparkSession = {
  builder: (): SessionBuilder => new SessionBuilder(),
};
