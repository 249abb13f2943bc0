import { areEqual } from "#platform";
import { type RowReader, type Rows, TIME } from "../columns/rows.js";
import { type Placement, scatter } from "../columns/select.js";
import { TimeHeap } from "./time-heap.js";

/**
 * `join` makes one row of all the inputs' rows of one time; where two give the same column, the
 * later input wins. `interleave` keeps them apart, in the order of the inputs.
 */
export type MergeMode = "join" | "interleave";

export function mergeByTime(readers: readonly RowReader[], mode: MergeMode): RowReader {
  return readers.length === 1 ? readers[0] : new MergeReader(readers, mode);
}

/** One input, with the rows that have been read from it. */
class Feed {
  private readonly reader: RowReader;
  rows: Rows;
  times: Int32Array = new Int32Array(0);
  /** Rows before `copied` are in the output. Those up to `placed` have a place in it. */
  copied = 0;
  placed = 0;
  places = new Int32Array(0);
  hasMore = true;

  constructor(reader: RowReader, rows: Rows) {
    this.reader = reader;
    this.rows = rows;
  }

  get waiting(): number {
    return this.rows.length - this.placed;
  }

  /** Reads until a row is waiting, or the input has ended. */
  async refill(): Promise<void> {
    if (this.copied === this.rows.length) {
      this.rows.truncate(0);
      this.copied = this.placed = 0;
    } else if (this.copied > 0) {
      const old = this.rows;
      this.rows = old.slice(this.copied, old.length);
      old.release();
      this.placed -= this.copied;
      this.copied = 0;
    }
    while (this.hasMore && this.waiting === 0) this.hasMore = await this.reader.read(this.rows);
    this.times = this.rows.column(TIME).words();
  }

  place(place: number): void {
    const count = this.placed++ - this.copied;
    if (count === this.places.length) {
      const places = new Int32Array(Math.max(16, 2 * count));
      places.set(this.places);
      this.places = places;
    }
    this.places[count] = place;
  }
}

/** Nested merges hand over this many rows at a time, which bounds what each feed holds. */
const FEED_ROWS = 4096;

class MergeReader implements RowReader {
  private readonly readers: readonly RowReader[];
  private readonly mode: MergeMode;
  private feeds: Feed[] | undefined;

  constructor(readers: readonly RowReader[], mode: MergeMode) {
    this.readers = readers;
    this.mode = mode;
  }

  async read(into: Rows): Promise<boolean> {
    this.feeds ??= this.readers.map((reader) => new Feed(reader, into.working(FEED_ROWS)));
    for (const feed of this.feeds) {
      if (feed.waiting === 0 && feed.hasMore) await feed.refill();
    }
    const feeds = this.dropFinished();
    if (feeds.length === 0) return false;

    const room = Math.max(into.wanted - into.length, 1);
    const canCopy = this.mode === "join" || feeds.length === 1;
    if (!canCopy || !copyInStep(feeds, into, room)) {
      copyPlaced(feeds, into, await placeRows(feeds, room, this.mode === "join"));
    }
    return this.dropFinished().length > 0;
  }

  private dropFinished(): Feed[] {
    const left: Feed[] = [];
    for (const feed of this.feeds ?? []) {
      if (feed.waiting > 0 || feed.hasMore) left.push(feed);
      else feed.rows.release();
    }
    return (this.feeds = left);
  }
}

/** The usual case: series that are sampled together share their times, and need no merging. */
function copyInStep(feeds: readonly Feed[], into: Rows, room: number): boolean {
  const count = feeds.reduce((least, feed) => Math.min(least, feed.waiting), room);
  const [first, ...others] = feeds;
  if (!others.every((feed) => haveSameTimes(first, feed, count))) return false;
  const columns = feeds.map((feed) => feed.rows.written().filter((index) => index !== TIME));
  const all = columns.flat();
  if (new Set(all).size < all.length) return false;

  into.column(TIME).appendRange(first.rows.column(TIME), first.placed, first.placed + count);
  feeds.forEach((feed, i) => {
    for (const index of columns[i]) {
      into.column(index).appendRange(feed.rows.column(index), feed.placed, feed.placed + count);
    }
    feed.copied = feed.placed += count;
  });
  into.length += count;
  return true;
}

function haveSameTimes(a: Feed, b: Feed, count: number): boolean {
  const left = a.times.subarray(2 * a.placed, 2 * (a.placed + count));
  const right = b.times.subarray(2 * b.placed, 2 * (b.placed + count));
  return areEqual(left, right);
}

/** Gives waiting rows their places in the output, until it has `room` rows. Returns how many. */
async function placeRows(feeds: readonly Feed[], room: number, joins: boolean): Promise<number> {
  const heap = new TimeHeap(feeds.length);
  feeds.forEach(({ times, placed }, i) => {
    heap.add(i, times[2 * placed + 1], times[2 * placed]);
  });
  const output: Output = { count: 0, high: 0, low: 0 };
  while (placeUntilDry(feeds, heap, output, room, joins)) {
    const feed = feeds[heap.first];
    await feed.refill();
    if (feed.waiting === 0) heap.removeFirst();
    else heap.advanceFirst(feed.times[2 * feed.placed + 1], feed.times[2 * feed.placed]);
  }
  return output.count;
}

/** The rows placed so far, and the time of the last. */
interface Output {
  count: number;
  high: number;
  low: number;
}

/** Returns true if it stopped because the first feed of the heap must be refilled. */
function placeUntilDry(
  feeds: readonly Feed[],
  heap: TimeHeap,
  output: Output,
  room: number,
  joins: boolean,
): boolean {
  while (heap.size > 0) {
    const feed = feeds[heap.first];
    const { times } = feed;
    const low = times[2 * feed.placed];
    const high = times[2 * feed.placed + 1];
    if (!joins || output.count === 0 || low !== output.low || high !== output.high) {
      if (output.count === room) return false;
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

function copyPlaced(feeds: readonly Feed[], into: Rows, count: number): void {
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
