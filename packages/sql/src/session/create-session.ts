import { LocalEngine } from "../engine/local-engine.js";
import { Runner } from "./runner.js";
import { Session } from "./session.js";

/** A session that runs in this process. Its engine starts with the first query that needs it. */
export function createSession(): Session {
  return new Session(new Runner(new LocalEngine()));
}
