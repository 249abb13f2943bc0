import { type ReadOptions, scanTsFile } from "@tsfile-js/core";
import { FILTER_ZONE } from "@tsfile-js/core/internal/options";
import { formatTimestamp } from "@tsfile-js/core/internal/text";
import { parseTime, Zone } from "@tsfile-js/core/internal/time";
import { hooksOf, type Context } from "../context.js";
import { chooseFormat, type OutputFlags } from "../flags/output-flags.js";
import type { FlagValues } from "../flags/read-flags.js";
import { sourceOf } from "../flags/sources.js";
import { readOptionsOf } from "../flags/to-read-options.js";
import { writeResult } from "../output/write-result.js";

export async function cat(
  sources: readonly string[],
  flags: FlagValues & OutputFlags,
  context: Context,
): Promise<void> {
  const { timeZone } = flags;
  const zone = typeof timeZone === "string" ? new Zone(timeZone, "--time-zone") : undefined;
  const given = readOptionsOf(flags);
  const options = zone ? inZone(given, zone, flags) : given;
  const batches = scanTsFile(sourceOf(sources), { ...options, ...hooksOf(context) });
  await writeResult({ batches, inputs: sources, zoneOf: () => zone }, flags, context);
}

function inZone(options: ReadOptions, zone: Zone, flags: OutputFlags): ReadOptions {
  const [from, to] = [options.from, options.to].map((bound) => {
    const time = typeof bound === "string" ? parseTime(bound) : undefined;
    return time?.isLocal ? formatTimestamp(zone.fromLocal(time.nanos), 1) : bound;
  });
  // A zone would not show in times that are printed as numbers.
  const showsZone = ["table", "csv"].includes(chooseFormat(flags, process.stdout.isTTY));
  const timeAs = options.timeAs ?? (showsZone ? "timestamp" : "long");
  const local = { ...options, from, to, timeAs, [FILTER_ZONE]: zone.name };
  return local;
}
