import type { Source } from "@tsfile-js/core";
import { hideUrlSecrets } from "../plan/secrets.js";

const MOST_NAMES = 3;

/** Such as `tsfile a.tsfile, b.tsfile`. */
export function describeSource(format: string, source: Source): string {
  const parts: unknown[] = [source].flat();
  const names = parts.slice(0, MOST_NAMES).map((part) => {
    if (typeof part !== "string" && !(part instanceof URL)) return "(bytes)";
    // Spaces are replaced, since the search for secrets would take one for the end of the URL.
    const text = String(part);
    return hideUrlSecrets(text.includes("://") ? text.replace(/\s/g, "+") : text);
  });
  const more = parts.length > MOST_NAMES ? ` and ${parts.length - MOST_NAMES} more` : "";
  return `${format} ${names.join(", ")}${more}`;
}
