// The libraries under comparison. Each runs in a process of its own and prints one line of JSON.
import { join } from "node:path";
import { runJava } from "../support/java.js";
import { run } from "../support/processes.js";
import { runPython } from "../support/python.js";

/**
 * @typedef {keyof typeof READERS} Reader
 * @typedef {"table" | "tree" | "lookup" | "write" | "write-stream"} Workload
 * @typedef {{ seconds: number, rows: number, sum: number, peakMiB?: number }} Figure
 */

export const JAVA_PEER = join(import.meta.dirname, "Peer.java");

const READERS = {
  java: (args) => runJava(JAVA_PEER, args, { flags: ["-Xmx4g"] }),
  cpp: (args) => runPython(join(import.meta.dirname, "peer.py"), args),
  ours(args) {
    const script = args[0].startsWith("write") ? "ours-write.js" : "ours.js";
    return run(process.execPath, [join(import.meta.dirname, script), ...args]);
  },
};

/**
 * One pass that counts and sums the values and warms up, then the best of `runs` timed ones.
 * @param {Reader} reader
 * @param {Workload} workload
 * @param {string} file
 * @param {number} runs
 * @param {string[]} more For a writing workload, the file to write.
 * @returns {Promise<Figure>}
 */
export async function measure(reader, workload, file, runs = 5, ...more) {
  const output = await READERS[reader]([workload, file, String(runs), ...more]);
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

/**
 * A time counts only if the answer is right.
 * @param {string} label
 * @param {Figure} figure
 * @param {Figure} java
 */
export function requireAgreement(label, figure, java) {
  const isClose = Math.abs(figure.sum - java.sum) <= 1e-9 * Math.abs(java.sum);
  if (figure.rows > 0 && figure.rows === java.rows && isClose) return;
  throw new Error(
    `${label} has ${figure.rows} rows that sum to ${figure.sum}; ` +
      `Java has ${java.rows} that sum to ${java.sum}.`,
  );
}
