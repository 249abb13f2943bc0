export const MIN_TIME = -(2n ** 63n);

export const MAX_TIME = 2n ** 63n - 1n;

/** Times from `start` to `end`, both included. */
export interface TimeRange {
  readonly start: bigint;
  readonly end: bigint;
}

/** Ranges in ascending order, none empty, no two touching. */
export type TimeRanges = readonly TimeRange[];

export const ALL_TIME: TimeRanges = [{ start: MIN_TIME, end: MAX_TIME }];

export function compareStarts(a: TimeRange, b: TimeRange): number {
  if (a.start === b.start) return 0;
  return a.start < b.start ? -1 : 1;
}

export function unionOf(ranges: readonly TimeRange[]): TimeRanges {
  const union: { start: bigint; end: bigint }[] = [];
  for (const { start, end } of ranges.toSorted(compareStarts)) {
    if (start > end) continue;
    const last = union.at(-1);
    if (!last || start > last.end + 1n) union.push({ start, end });
    else if (end > last.end) last.end = end;
  }
  return union;
}

export function intersect(left: TimeRanges, right: TimeRanges): TimeRanges {
  const common: TimeRange[] = [];
  for (let i = 0, j = 0; i < left.length && j < right.length;) {
    const start = left[i].start > right[j].start ? left[i].start : right[j].start;
    const leftEndsFirst = left[i].end < right[j].end;
    const { end } = leftEndsFirst ? left[i++] : right[j++];
    if (start <= end) common.push({ start, end });
  }
  return common;
}

/**
 * Intersects the lists in halves. Taken one by one, each would be compared with an ever longer
 * result.
 */
export function intersectAll(lists: readonly TimeRanges[]): TimeRanges {
  if (lists.length <= 1) return lists.at(0) ?? ALL_TIME;
  const half = lists.length >> 1;
  return intersect(intersectAll(lists.slice(0, half)), intersectAll(lists.slice(half)));
}

export function overlaps(ranges: TimeRanges, { start, end }: TimeRange): boolean {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].end < start) low = middle + 1;
    else high = middle;
  }
  return low < ranges.length && ranges[low].start <= end;
}

export function contains(outer: TimeRange, inner: TimeRange): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** From the first start to the last end; undefined if there are no ranges. */
export function spanOf(ranges: readonly TimeRange[]): TimeRange | undefined {
  if (ranges.length === 0) return undefined;
  let { start, end } = ranges[0];
  for (const range of ranges) {
    if (range.start < start) start = range.start;
    if (range.end > end) end = range.end;
  }
  return { start, end };
}
