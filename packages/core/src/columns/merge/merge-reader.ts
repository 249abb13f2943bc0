import { areEqual } from "#platform";
import { compareStarts, spanOf, type TimeRange } from "../../base/time/ranges.js";
import { type RowReader, type Rows, TIME } from "../rows.js";
import { Feed } from "./feed.js";
import { copyPlaced, newOutput, placeRows } from "./place-rows.js";

/**
 * `join` makes one row of all the inputs' rows of one time; where two give the same column, the
 * later input wins. `interleave` keeps them apart, in the order of the inputs.
 */
export type MergeMode = "join" | "interleave";

/** A reader, and a span that holds all its times. */
export interface TimedReader {
  readonly reader: RowReader;
  readonly span: TimeRange;
}

/** There must be at least one input. */
export function mergeByTime(inputs: readonly TimedReader[], mode: MergeMode): TimedReader {
  if (inputs.length === 1) return inputs[0];
  const span = spanOf(inputs.map((input) => input.span)) ?? inputs[0].span;
  return { reader: new MergeReader(inputs, mode), span };
}

/** Nested merges hand over this many rows at a time, which bounds what each feed holds. */
const FEED_ROWS = 4096;

/** An input is opened when the merge reaches its span, so thousands of files cost as much as a few. */
class MergeReader implements RowReader {
  private readonly mode: MergeMode;
  /** The inputs that have not been opened, the earliest last. */
  private readonly unopened: (TimedReader & { rank: number })[];
  private feeds: Feed[] = [];

  constructor(inputs: readonly TimedReader[], mode: MergeMode) {
    this.mode = mode;
    this.unopened = inputs
      .map(({ reader, span }, rank) => ({ reader, span, rank }))
      .sort((a, b) => compareStarts(a.span, b.span))
      .reverse();
  }

  async read(into: Rows): Promise<boolean> {
    for (const feed of this.feeds) {
      if (feed.waiting === 0) await feed.refill();
    }
    await this.openReached(into);
    const feeds = this.dropFinished();
    if (feeds.length === 0) return false;

    const room = Math.max(into.wanted - into.length, 1);
    const horizon = this.unopened.at(-1)?.span.start;
    const canCopy = this.mode === "join" || feeds.length === 1;
    if (!canCopy || !copyInStep(feeds, into, Math.min(room, feeds[0].waitingBefore(horizon)))) {
      const joins = this.mode === "join";
      copyPlaced(feeds, into, await placeRows(feeds, newOutput(room, joins, horizon)));
    }
    return this.dropFinished().length > 0 || this.unopened.length > 0;
  }

  /**
   * Opens the inputs that start within the rows at hand, since those rows cannot be merged without
   * them.
   */
  private async openReached(into: Rows): Promise<void> {
    if (this.unopened.length === 0) return;
    let reach: bigint | undefined;
    const note = ({ lastTime }: Feed): void => {
      if (reach === undefined || lastTime < reach) reach = lastTime;
    };
    this.dropFinished().forEach(note);
    for (let next = this.unopened.at(-1); next; next = this.unopened.at(-1)) {
      if (reach !== undefined && next.span.start > reach) break;
      this.unopened.pop();
      const feed = new Feed(next.reader, next.rank, into.working(FEED_ROWS));
      await feed.refill();
      this.feeds.push(feed);
      if (feed.waiting > 0) note(feed);
    }
    this.feeds.sort((a, b) => a.rank - b.rank);
  }

  private dropFinished(): Feed[] {
    const left: Feed[] = [];
    for (const feed of this.feeds) {
      if (feed.waiting > 0 || feed.hasMore) left.push(feed);
      else feed.rows.release();
    }
    return (this.feeds = left);
  }
}

/** The usual case: series that are sampled together share their times, and need no merging. */
function copyInStep(feeds: readonly Feed[], into: Rows, room: number): boolean {
  const count = feeds.reduce((least, feed) => Math.min(least, feed.waiting), room);
  if (count === 0) return false;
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
