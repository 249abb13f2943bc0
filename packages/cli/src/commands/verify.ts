import { verifyTsFile } from "@tsfile-js/core/internal/inspect";
import { type Context, hooksOf } from "../context.js";
import { ClosedPipe } from "../failure.js";
import type { FlagValues } from "../flags/read-flags.js";
import { optionsAsFlags } from "../flags/reword.js";
import { sourceOf } from "../flags/sources.js";
import { readOptionsOf } from "../flags/to-read-options.js";
import { stdoutSink } from "../output/sink.js";
import { escapeControls } from "../terminal/escape.js";
import { countOf } from "../terminal/quantities.js";

export async function verify(
  sources: readonly string[],
  flags: FlagValues,
  context: Context,
): Promise<void> {
  const found = await verifyTsFile(sourceOf(sources), {
    ...readOptionsOf(flags),
    ...hooksOf(context),
  });
  const sink = stdoutSink(context);

  if (found.problems.length > 0) {
    const lines = found.problems.map((problem) => `${escapeControls(optionsAsFlags(problem))}\n`);
    // A reader that leaves early must not turn a damaged file into a success.
    await sink.write(lines.join("")).catch((error: unknown) => {
      if (!(error instanceof ClosedPipe)) throw error;
    });
    throw new Error(`Found ${countOf(lines.length, "problem")}.`);
  }

  const counts = [
    countOf(found.files, "file"),
    countOf(found.devices, "device"),
    countOf(found.series, "series", "series"),
    countOf(found.chunks, "chunk"),
    countOf(found.pages, "page"),
    countOf(found.points, "point"),
  ];
  await sink.write(`OK: ${counts.join(", ")}\n`);
}
