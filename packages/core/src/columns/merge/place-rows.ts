// A merge works in rounds: first each input row gets its row number in the output, and then whole
// columns are copied.
import type { Rows } from "../rows.js";
import { type Placement, scatter } from "../select.js";
import type { Feed } from "./feed.js";
import { TimeHeap } from "./time-heap.js";

/**
 * The state of one round. A time is kept as its high and low 32 bits, so that no BigInt is made.
 */
interface Output {
  readonly room: number;
  readonly joins: boolean;
  readonly horizonHigh: number;
  readonly horizonLow: number;
  count: number;
  high: number;
  low: number;
}

/** Takes up to `room` rows, all before the time `horizon`. */
export function newOutput(room: number, joins: boolean, horizon: bigint | undefined): Output {
  const horizonHigh = horizon === undefined ? Infinity : Number(horizon >> 32n);
  const horizonLow = horizon === undefined ? 0 : Number(BigInt.asUintN(32, horizon));
  return { room, joins, horizonHigh, horizonLow, count: 0, high: 0, low: 0 };
}

/** Gives waiting rows their places in the output. Returns how many rows it has. */
export async function placeRows(feeds: readonly Feed[], output: Output): Promise<number> {
  const heap = new TimeHeap(feeds.length);
  feeds.forEach(({ times, placed }, i) => {
    heap.add(i, times[2 * placed + 1], times[2 * placed]);
  });
  while (placeUntilDry(feeds, heap, output)) {
    const feed = feeds[heap.first];
    await feed.refill();
    if (feed.waiting === 0) heap.removeFirst();
    else heap.advanceFirst(feed.times[2 * feed.placed + 1], feed.times[2 * feed.placed]);
  }
  return output.count;
}

/** Returns true if it stopped because the first feed of the heap must be refilled. */
function placeUntilDry(feeds: readonly Feed[], heap: TimeHeap, output: Output): boolean {
  const { room, joins, horizonHigh, horizonLow } = output;
  while (heap.size > 0) {
    const feed = feeds[heap.first];
    const { times } = feed;
    const low = times[2 * feed.placed];
    const high = times[2 * feed.placed + 1];
    if (!joins || output.count === 0 || low !== output.low || high !== output.high) {
      if (output.count === room) return false;
      if (high > horizonHigh || (high === horizonHigh && low >>> 0 >= horizonLow)) return false;
      output.count++;
      output.low = low;
      output.high = high;
    }
    feed.place(output.count - 1);
    if (feed.waiting > 0) heap.advanceFirst(times[2 * feed.placed + 1], times[2 * feed.placed]);
    else if (feed.hasMore) return true;
    else heap.removeFirst();
  }
  return false;
}

export function copyPlaced(feeds: readonly Feed[], into: Rows, count: number): void {
  const byColumn = new Map<number, Placement[]>();
  for (const feed of feeds) {
    if (feed.placed === feed.copied) continue;
    const places = feed.places.subarray(0, feed.placed - feed.copied);
    for (const index of feed.rows.written()) {
      const placements = byColumn.get(index) ?? [];
      placements.push({ source: feed.rows.column(index), start: feed.copied, places });
      byColumn.set(index, placements);
    }
    feed.copied = feed.placed;
  }
  for (const [index, placements] of byColumn) scatter(into.column(index), count, placements);
  into.length += count;
}
