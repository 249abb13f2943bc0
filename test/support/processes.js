import { spawn } from "node:child_process";
import { statSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";

/**
 * @typedef {import("node:child_process").SpawnOptionsWithoutStdio & { input?: string }} RunOptions
 * @typedef {{ status: number | null, stdout: string, stderr: string }} Outcome
 */

/**
 * Runs a program to its end, whatever its exit status.
 * @param {string} program
 * @param {string[]} args
 * @param {RunOptions} [options]
 * @returns {Promise<Outcome>}
 */
export function attempt(program, args, { input, ...options } = {}) {
  return new Promise((done, fail) => {
    const child = spawn(program, args, options);
    let stdout = "";
    let stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
    // A program that dies before it has read its input explains that better than a broken pipe.
    child.stdin.on("error", () => undefined).end(input);
    child.on("error", fail);
    child.on("close", (status) => done({ status, stdout, stderr }));
  });
}

/**
 * Runs a program that must succeed, and returns its standard output.
 * @param {string} program
 * @param {string[]} args
 * @param {RunOptions} [options]
 */
export async function run(program, args, options) {
  const { status, stdout, stderr } = await attempt(program, args, options);
  if (status === 0) return stdout;
  const command = [basename(program), ...args].join(" ");
  const output = `${stdout.slice(-2000)}\n${stderr.slice(-4000)}`.trim();
  throw new Error(`${command} ended with status ${status}:\n${output}`);
}

/**
 * Finds a program by an environment variable, else on PATH, or says what to install.
 * @param {{ title: string, names: string[], setting: string }} tool
 */
export function findTool({ title, names, setting }) {
  const chosen = process.env[setting];
  if (chosen) {
    if (isFile(chosen)) return resolve(chosen);
    throw new Error(`${title} is missing: ${setting} is ${chosen}, which is not a file.`);
  }
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const files = names.flatMap((name) => endings.map((ending) => name + ending));
  const found = files.flatMap((file) => folders.map((folder) => join(folder, file))).find(isFile);
  if (found) return found;
  throw new Error(
    `${title} is missing: found no ${names.join(" or ")} on PATH. ` +
      `Install it, or set ${setting} to the program's path.`,
  );
}

/** @param {string} path */
function isFile(path) {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
