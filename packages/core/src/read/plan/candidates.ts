// Which chunks or pages of a series can hold a point that downsampling keeps. Statistics give an
// item's lowest and highest value but not their times, so the items that hold them are decoded.
import { groupBy } from "../../base/lists.js";
import type { StoredType } from "../../base/types.js";
import type { Encoding, Statistics } from "../../tsfile/types.js";
import { type Extremes, extremesOf } from "./bounds.js";
import type { Buckets } from "./buckets.js";

export interface ChunkOrPage {
  readonly statistics: Statistics;
}

/** `items` are of one series, in the order of time, with points and without overlaps. */
export function candidatesAmong<Item extends ChunkOrPage>(
  items: readonly Item[],
  buckets: Buckets,
  typeOf: (item: Item) => StoredType,
  encoding?: Encoding,
): Set<Item> {
  const candidates = new Set<Item>();
  const entered = new Set<number>();
  const left = new Set<number>();
  const inside: Item[] = [];
  for (const item of items) {
    const first = buckets.of(item.statistics.start);
    const last = buckets.of(item.statistics.end);
    if (first === last) {
      inside.push(item);
    } else {
      // An item that crosses into a bucket holds its first point, and one that leaves, its last.
      candidates.add(item);
      left.add(first);
      entered.add(last);
    }
  }

  for (const [bucket, rivals] of groupBy(inside, ({ statistics }) =>
    buckets.of(statistics.start),
  )) {
    if (!entered.has(bucket)) candidates.add(rivals[0]);
    if (!left.has(bucket)) candidates.add(rivals[rivals.length - 1]);
    const extremes = rivals.map((item) => extremesOf(item.statistics, typeOf(item), encoding));
    for (const index of mayHoldExtremes(extremes)) candidates.add(rivals[index]);
  }
  return candidates;
}

/** Of equal values the earliest is kept, so an item must beat all before it, and tie the rest. */
function mayHoldExtremes(all: readonly (Extremes | undefined)[]): number[] {
  let lowest: { value: number | bigint; index: number } | undefined;
  let highest: typeof lowest;
  for (const [index, extremes] of all.entries()) {
    if (!extremes) continue;
    const { min, max } = extremes;
    if (!lowest || min.atMost < lowest.value) lowest = { value: min.atMost, index };
    if (!highest || max.atLeast > highest.value) highest = { value: max.atLeast, index };
  }
  return [...all.keys()].filter((index) => {
    const extremes = all[index];
    if (!extremes || !lowest || !highest) return true;
    const { min, max } = extremes;
    return (
      (index <= lowest.index ? min.atLeast <= lowest.value : min.atLeast < lowest.value) ||
      (index <= highest.index ? max.atMost >= highest.value : max.atMost > highest.value)
    );
  });
}
