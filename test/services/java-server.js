import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { compileJava } from "../support/java.js";

const START_TIMEOUT = 240_000;

/**
 * Fetches and compiles the launcher that lies beside a module.
 * @param {string} moduleUrl
 */
export function launcherBeside(moduleUrl) {
  const source = fileURLToPath(new URL("Launch.java", moduleUrl));
  return compileJava(source, new URL("pom.xml", moduleUrl));
}

/** A launcher that runs until its standard input ends, so it never outlives the tests. */
export class JavaServer {
  /**
   * @param {string} name
   * @param {Awaited<ReturnType<typeof compileJava>>} launcher
   * @param {{ folder: string, flags: string[], args: string[] }} options
   */
  constructor(name, { java, classPath, main }, { folder, flags, args }) {
    this.name = name;
    this.logFile = join(folder, `${name}.log`);
    const log = openSync(this.logFile, "a");
    const common = [
      "-XX:+UseSerialGC",
      "-Dfile.encoding=UTF-8",
      "-Djava.net.preferIPv4Stack=true",
      `-Djava.io.tmpdir=${folder}`,
    ];
    this.child = spawn(java, [...common, ...flags, "-cp", classPath, main, ...args], {
      cwd: folder,
      env: { ...process.env, LC_ALL: "C.UTF-8" },
      stdio: ["pipe", log, log],
    });
    closeSync(log);
    this.hasEnded = false;
    this.ended = once(this.child, "exit")
      .catch(() => undefined)
      .finally(() => (this.hasEnded = true));
  }

  log() {
    return readFileSync(this.logFile, "utf8");
  }

  /**
   * Waits for `check` to give something, or fails with the end of the log.
   * @template T
   * @param {() => T | Promise<T>} check
   */
  async until(check) {
    const deadline = Date.now() + START_TIMEOUT;
    while (!this.hasEnded && Date.now() < deadline) {
      const result = await check();
      if (result) return result;
      await sleep(250);
    }
    throw new Error(
      `${this.name} did not start. It needs JDK 17, which TSFILE_JAVA can name. ` +
        `Its log ends:\n${this.log().slice(-4000)}`,
    );
  }

  async stop() {
    this.child.kill("SIGKILL");
    await this.ended;
  }
}
