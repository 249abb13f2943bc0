import { TsFileError } from "@tsfile-js/core";
import type { Session, SessionOptions as LocalOptions } from "@tsfile-js/sql";
import { type Display, checkOptionNames, openSession } from "@tsfile-js/sql/internal/session";
import { parseRemote } from "./connect/remote.js";
import { SparkEngine } from "./engine.js";

export interface SessionOptions extends LocalOptions {
  /** Such as `sc://host:15002/;use_ssl=true;token=...`. Without it, the session runs here. */
  readonly remote?: string | undefined;
}

/** A session on a Spark cluster. It connects when an action first needs rows. */
export function createSession(options: SessionOptions = {}): Session {
  return sessionFor(options);
}

export function sessionFor(options: SessionOptions, display?: Display): Session {
  if (typeof options !== "object") {
    throw new TsFileError("INVALID_OPTION", 'Write createSession({ remote: "sc://host:15002" }).');
  }
  checkOptionNames(options, "remote");
  const { remote, config, limits } = options;
  const engine = remote === undefined ? undefined : new SparkEngine(parseRemote(remote));
  return openSession({ config, limits, engine, display }).session;
}
