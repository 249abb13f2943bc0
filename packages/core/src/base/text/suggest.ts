const MAX_SUGGESTED = 3;
const MAX_LISTED = 8;
const MAX_EDITS = 3;

/** A sentence to end an "unknown name" error: the nearest candidates, or else the first few. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const all = [...candidates];
  if (all.length === 0) return "There are none to choose from.";

  const nearest = nearestNames(name.toLowerCase(), all);
  if (nearest.length > 0) return `Did you mean ${nearest.map(quote).join(" or ")}?`;

  const listed = all.slice(0, MAX_LISTED).map(quote).join(", ");
  const rest = all.length - MAX_LISTED;
  return `Choose from ${listed}${rest > 0 ? ` and ${rest.toLocaleString("en-US")} more` : ""}.`;
}

function quote(name: string): string {
  return JSON.stringify(name);
}

/** The few candidates that are closest to a lower-case name, if any is close. */
export function nearestNames(name: string, candidates: readonly string[]): string[] {
  const asLastLevel = `.${name}`;
  let best = Math.min(Math.ceil(name.length / 3), MAX_EDITS);
  let nearest: string[] = [];

  for (const candidate of candidates) {
    // Once the list is full, only a nearer name matters.
    const limit = nearest.length < MAX_SUGGESTED ? best : best - 1;
    const other = candidate.toLowerCase();
    const distance = other.endsWith(asLastLevel) ? 1 : editDistance(name, other, limit);
    if (distance > limit) continue;
    if (distance < best) nearest = [];
    best = distance;
    nearest.push(candidate);
  }
  return nearest;
}

/**
 * How many insertions, deletions, changes and swaps turn `a` from `i` on into `b` from `j` on, or
 * some larger number if that is over `limit`. The small limit keeps the search small.
 */
function editDistance(a: string, b: string, limit: number, i = 0, j = 0): number {
  const lengthGap = Math.abs(a.length - i - (b.length - j));
  if (lengthGap > limit) return lengthGap;

  while (i < a.length && j < b.length && a.charCodeAt(i) === b.charCodeAt(j)) {
    i++;
    j++;
  }
  if (i === a.length || j === b.length) return lengthGap;
  if (limit === 0) return 1;

  const swapped = a[i] === b[j + 1] && a[i + 1] === b[j];
  const rest = Math.min(
    editDistance(a, b, limit - 1, i + 1, j + 1),
    editDistance(a, b, limit - 1, i + 1, j),
    editDistance(a, b, limit - 1, i, j + 1),
    swapped ? editDistance(a, b, limit - 1, i + 2, j + 2) : Infinity,
  );
  return rest + 1;
}
