import { appendFile, readFile, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { hideSecrets } from "@tsfile-js/sql/internal/syntax";
import { codeOf, systemReason } from "../failure.js";
import type { Reporter } from "./reporter.js";

const SECRET_SETTING = /\bset\b[^;]*(password|secret|token|access[._]?key)/i;

/** The prompt's statements, one to a line, in a file that only its owner can read. */
export class History {
  static readonly SIZE = 1000;

  /** The latest first. */
  recalled: string[] = [];
  #path: string | undefined;
  readonly #reporter: Reporter;

  private constructor(reporter: Reporter) {
    const { TSFILE_HISTORY: path = join(homedir(), ".tsfile_history") } = process.env;
    this.#path = path === "" ? undefined : path;
    this.#reporter = reporter;
  }

  static async open(reporter: Reporter): Promise<History> {
    const history = new History(reporter);
    await history.#withFile(async (path) => {
      const text = await readFile(path, "utf8").catch((error: unknown) => {
        if (codeOf(error) === "ENOENT") return "";
        throw error;
      });
      const lines = text.split("\n").filter((line) => line !== "");
      const kept = lines.slice(-History.SIZE);
      history.recalled = kept.toReversed();
      if (lines.length > 2 * History.SIZE) await writeFile(path, `${kept.join("\n")}\n`);
    });
    return history;
  }

  /** Passes over a statement that holds a secret. */
  async add(statement: string): Promise<void> {
    if (hideSecrets(statement) !== statement || SECRET_SETTING.test(statement)) return;
    const text = statement.trim();
    // On one line, a comment would swallow what follows it.
    const lines = text.includes("--") ? text : text.replace(/\s*\n\s*/g, " ");
    await this.#withFile((path) => appendFile(path, `${lines}\n`, { mode: 0o600 }));
  }

  async #withFile(use: (path: string) => Promise<void>): Promise<void> {
    const path = this.#path;
    if (path === undefined) return;
    await use(path).catch((error: unknown) => {
      this.#path = undefined;
      this.#reporter.warn(`No history is kept in "${path}": ${systemReason(error)}.`);
    });
  }
}
