import type { Source } from "@tsfile-js/core";

/** A single argument is passed as it is, so that messages name it and not a list. */
export function sourceOf(sources: readonly string[]): Source {
  return sources.length === 1 ? sources[0] : sources;
}
