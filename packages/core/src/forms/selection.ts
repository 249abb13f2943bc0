import { nameMatcher, pathMatcher } from "../format/path.js";
import type { Settings } from "../options/settings.js";
import { suggest } from "../text/suggest.js";

/** The `devices` and `measurements` options as tests. */
export interface Selection {
  readonly hasDevice: (name: string) => boolean;
  readonly hasMeasurement: (name: string) => boolean;
}

export function selectionOf({ devices, measurements }: Settings): Selection {
  return {
    hasDevice: devices ? pathMatcher(devices) : () => true,
    hasMeasurement: measurements ? nameMatcher(measurements) : () => true,
  };
}

/** A misspelt name would otherwise look like an absence of data. */
export function warnOfUnmatched(
  option: "devices" | "measurements",
  found: readonly string[],
  source: string,
  settings: Settings,
): void {
  const matcher = option === "devices" ? pathMatcher : nameMatcher;
  const exact = new Set(found);
  const unmatched = (settings[option] ?? []).filter(
    (pattern) => !exact.has(pattern) && !found.some(matcher([pattern])),
  );
  if (unmatched.length === 0) return;
  settings.warn(
    "NO_MATCH",
    `${source}: nothing matches ${unmatched.join(", ")} in \`${option}\`. ` +
      suggest(unmatched[0], found),
  );
}
