// Runs one task on an executor. Standard input has the task's length, the task, and rows to write.
import { readFileSync, readSync } from "node:fs";
import { hostname } from "node:os";
import { pipeline } from "node:stream/promises";
import { runWriteTask } from "@tsfile-js/sql/internal/connectors";
import { type RecordBatch, RecordBatchReader, type Schema } from "apache-arrow";
import { decodeSchema, withSchema } from "../tasks/arrow.js";
import { toText } from "../tasks/plain-text.js";
import { unseal } from "../tasks/seal.js";
import { FAILURE_MARK, type ScanTask, type TaskFailure, type WriteJob } from "../tasks/task.js";
import { scanChunks } from "./scan.js";

const LENGTH_DIGITS = 12;
const { signal } = new AbortController();

function readExactly(length: number): string {
  const bytes = Buffer.alloc(length);
  for (let filled = 0; filled < length;) {
    const count = readSync(0, bytes, filled, length - filled, null);
    if (count === 0) process.exit(1);
    filled += count;
  }
  return bytes.toString();
}

async function* incoming(schema: Schema): AsyncGenerator<RecordBatch> {
  const reader = await RecordBatchReader.from(process.stdin as AsyncIterable<Uint8Array>);
  for await (const batch of reader) yield withSchema(batch, schema);
}

async function main(): Promise<void> {
  const key = readFileSync(new URL("tsfile_js.key", import.meta.url));
  const task = unseal(readExactly(Number(readExactly(LENGTH_DIGITS))), key) as ScanTask | WriteJob;
  for (const [name, value] of Object.entries(task.environment)) process.env[name] ??= value;

  // An interrupted task's Python is killed, and cannot end us.
  const parent = process.ppid;
  setInterval(() => {
    if (process.ppid !== parent) process.exit(1);
  }, 200).unref();

  if (task.kind !== "write") return pipeline(scanChunks(task, signal), process.stdout);
  const report = await runWriteTask(task.task, incoming(decodeSchema(task.schema)), signal);
  return pipeline([toText(report)], process.stdout);
}

function failureOf(error: unknown): TaskFailure {
  const { name, code = "", message } = error as Error & { code?: string };
  if (name !== "TsFileError" && name !== "IoTDBError") {
    return { name, code: "QUERY_FAILED", message: `A task failed on ${hostname()}: ${message}` };
  }
  const advice = ` This is on the worker ${hostname()}, which must see the same paths as the client.`;
  return { name, code, message: code === "NOT_FOUND" ? message + advice : message };
}

// The client has already warned of what it met while it planned.
console.warn = () => undefined;

main().then(
  () => process.exit(),
  (error: unknown) => {
    const hex = Buffer.from(JSON.stringify(failureOf(error))).toString("hex");
    process.stderr.write(`${FAILURE_MARK}${hex};`, () => process.exit(1));
  },
);
