import { type RowReader, type Rows, TIME } from "../rows.js";

/** One input of a merge, with the rows that have been read from it. */
export class Feed {
  private readonly reader: RowReader;
  /** Its position among the inputs, which decides the order of rows with the same time. */
  readonly rank: number;
  rows: Rows;
  times: Int32Array = new Int32Array(0);
  /**
   * The rows before `copied` are in the output. Those from there to `placed` have been given a row
   * number in it, and are yet to be copied.
   */
  copied = 0;
  placed = 0;
  places = new Int32Array(0);
  hasMore = true;

  constructor(reader: RowReader, rank: number, rows: Rows) {
    this.rank = rank;
    this.reader = reader;
    this.rows = rows;
  }

  get waiting(): number {
    return this.rows.length - this.placed;
  }

  /** The time of the last row that has been read. */
  get lastTime(): bigint {
    return this.rows.column(TIME).int64At(this.rows.length - 1);
  }

  /** How many of the rows that have no place in the output yet lie before a time. */
  waitingBefore(time: bigint | undefined): number {
    if (time === undefined) return this.waiting;
    return this.rows.column(TIME).firstAbove(time - 1n, this.placed) - this.placed;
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
