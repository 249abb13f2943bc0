import { readFile } from "node:fs/promises";
import { text as readText } from "node:stream/consumers";
import { createSession } from "@tsfile-js/sql";
import type { RecordBatch } from "apache-arrow";
import type { Context } from "../context.js";
import { systemReason, UsageError } from "../failure.js";
import type { OutputFlags } from "../flags/output-flags.js";
import { writeResult } from "../output/write-result.js";

const PROGRESS_MILLISECONDS = 250;

export async function sql(
  statements: string | undefined,
  flags: OutputFlags & { readonly file?: string },
  context: Context,
): Promise<void> {
  const text = await statementsOf(statements, flags.file);
  const inputs = flags.file === undefined ? [] : [flags.file];
  await writeResult({ batches: run(text, context), inputs }, flags, context);
}

/** Starts at the first pull, so that no statement runs if the output flags are wrong. */
async function* run(text: string, { signal, reporter }: Context): AsyncGenerator<RecordBatch> {
  const spark = createSession();

  // By the clock, since an aggregate gives no batch until its end.
  let rows = 0;
  const timer = setInterval(() => {
    reporter.progress({ rows });
  }, PROGRESS_MILLISECONDS);

  try {
    for await (const batch of spark.sql(text).batches({ signal })) {
      rows += batch.numRows;
      yield batch;
    }
  } finally {
    clearInterval(timer);
    await spark.stop();
  }
}

async function statementsOf(text: string | undefined, file: string | undefined): Promise<string> {
  if (text !== undefined && file === undefined) return text;
  if (text !== undefined || file === undefined) {
    throw new UsageError("Give the statements either as one quoted argument or with -f FILE.");
  }
  if (file === "-") return readText(process.stdin);
  try {
    // TextDecoder drops the byte order mark that some editors write.
    return new TextDecoder().decode(await readFile(file));
  } catch (cause) {
    throw new Error(`Cannot read "${file}": ${systemReason(cause)}.`, { cause });
  }
}
