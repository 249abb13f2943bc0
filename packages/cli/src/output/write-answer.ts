import { Zone } from "@tsfile-js/core/internal/time";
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
  let zone: Zone | undefined;
  async function* batches(): AsyncGenerator<RecordBatch> {
    for await (const batch of run(spark, text, context)) {
      zone ??= new Zone((await spark.conf.get("spark.sql.session.timeZone")) ?? "UTC");
      yield batch;
    }
  }
  return writeResult({ batches: batches(), inputs, zoneOf: () => zone }, flags, context);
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
