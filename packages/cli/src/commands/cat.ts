import { scanTsFile } from "@tsfile-js/core";
import { hooksOf, type Context } from "../context.js";
import type { OutputFlags } from "../flags/output-flags.js";
import type { FlagValues } from "../flags/read-flags.js";
import { sourceOf } from "../flags/sources.js";
import { readOptionsOf } from "../flags/to-read-options.js";
import { writeResult } from "../output/write-result.js";

export async function cat(
  sources: readonly string[],
  flags: FlagValues & OutputFlags,
  context: Context,
): Promise<void> {
  const batches = scanTsFile(sourceOf(sources), { ...readOptionsOf(flags), ...hooksOf(context) });
  await writeResult({ batches, inputs: sources }, flags, context);
}
