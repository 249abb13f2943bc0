/** The bytes from `start` up to, but not including, `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** One read that serves several ranges, given by their positions in the caller's list. */
export interface MergedRange {
  readonly start: number;
  end: number;
  readonly members: number[];
}

/**
 * Joins ranges that lie within `gap` bytes of each other, since each read has a cost of its own.
 */
export function mergeRanges(ranges: readonly ByteRange[], gap: number): MergedRange[] {
  const order = ranges.map((_, index) => index).sort((a, b) => ranges[a].start - ranges[b].start);
  const merged: MergedRange[] = [];
  let current: MergedRange | undefined;
  for (const index of order) {
    const { start, end } = ranges[index];
    if (current && start <= current.end + gap) {
      current.end = Math.max(current.end, end);
      current.members.push(index);
    } else {
      current = { start, end, members: [index] };
      merged.push(current);
    }
  }
  return merged;
}
