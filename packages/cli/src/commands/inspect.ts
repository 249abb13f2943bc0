import { inspectTsFile } from "@tsfile-js/core/internal/inspect";
import { hooksOf, type Context } from "../context.js";
import type { FlagValues } from "../flags/read-flags.js";
import { readOptionsOf } from "../flags/to-read-options.js";
import { reportJson } from "../formats/report-json.js";
import { reportSummary } from "../formats/report-summary.js";
import { stdoutSink } from "../output/sink.js";

export async function inspect(file: string, flags: FlagValues, context: Context): Promise<void> {
  const report = await inspectTsFile(file, { ...readOptionsOf(flags), ...hooksOf(context) });
  const sink = stdoutSink(context);
  const chunks = flags.json === true ? reportJson(report) : [reportSummary(report)];
  for (const chunk of chunks) await sink.write(chunk);
}
