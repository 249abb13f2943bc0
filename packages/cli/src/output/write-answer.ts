import type { Session } from "@tsfile-js/sql";
import type { RecordBatch } from "apache-arrow";
import type { Context } from "../context.js";
import type { OutputFlags } from "../flags/output-flags.js";
import { type Result, writeResult } from "./write-result.js";

const PROGRESS_MILLISECONDS = 250;

/** Runs statements, and writes the last one's rows. */
export function writeAnswer(
  spark: Session,
  { text, inputs }: { text: string; inputs: Result["inputs"] },
  flags: OutputFlags,
  context: Context,
): Promise<void> {
  return writeResult({ batches: run(spark, text, context), inputs }, flags, context);
}

/** Starts at the first pull, so that no statement runs if the output flags are wrong. */
async function* run(
  spark: Session,
  text: string,
  { signal, reporter }: Context,
): AsyncGenerator<RecordBatch> {
  // Progress is reported on a timer, since an aggregate gives no batch until its end.
  let rows = 0;
  const timer = setInterval(() => {
    reporter.progress({ rows });
  }, PROGRESS_MILLISECONDS);

  try {
    for await (const batch of spark.sql(text, undefined, { signal }).batches({ signal })) {
      rows += batch.numRows;
      yield batch;
    }
  } finally {
    clearInterval(timer);
  }
}
