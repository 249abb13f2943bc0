import type { Data, DataType, Field, RecordBatch, Schema } from "apache-arrow";
import { LabelCodes, PairCodes, validityOf } from "@tsfile-js/core/internal/arrow";
import type { Cells } from "./extremes.js";
import { doublesOf } from "./numbers.js";
import { type Roles, timeFieldOf } from "./roles.js";
import { TimeReader, type Times, type UnitFinder } from "./time-reader.js";

/** Takes the rows from `start` up to `end`, which are of one group and one of `roles.values`. */
export type Receiver = (
  group: number,
  measure: number,
  cells: Cells,
  start: number,
  end: number,
) => void;

/** Splits a table into series. A group is the rows that have the same labels. */
export class SeriesSplitter {
  /** The labels of each group, in the order in which they first came. */
  readonly groups: (string | null)[][] = [];
  /** The value columns that lost digits as doubles, each with an example. */
  readonly rounded = new Map<string, string>();
  /** How many rows were left out for want of a time. */
  timeless = 0;

  readonly #fields: readonly Field<DataType>[];
  readonly #roles: Roles;
  readonly #times: TimeReader;
  readonly #coders: readonly { labels: LabelCodes; pairs: PairCodes }[];

  constructor(schema: Schema, roles: Roles, unitOf: UnitFinder) {
    this.#fields = schema.fields as Field<DataType>[];
    this.#roles = roles;
    this.#times = new TimeReader(timeFieldOf(this.#fields[roles.time]), unitOf);
    this.#coders = roles.labels.map((index) => ({
      labels: new LabelCodes(this.#fields[index]),
      pairs: new PairCodes(),
    }));
  }

  /** The unit of the times that a receiver is given. Undefined if it is not known. */
  get nanosPerTick(): bigint | undefined {
    return this.#times.nanosPerTick;
  }

  split(batch: RecordBatch, receive: Receiver): void {
    if (batch.numRows === 0) return;
    const { children } = batch.data;
    const { times, valid: hasTime } = this.#timesOf(children[this.#roles.time]);
    const { groups, ends } = this.#runsOf(batch);

    for (const [measure, index] of this.#roles.values.entries()) {
      const data = children[index];
      if (data.nullCount === data.length) continue;
      const { name } = this.#fields[index];
      const values = doublesOf(data, (value) => this.rounded.set(name, value));
      const cells = { times, values, valid: both(hasTime, validityOf(data)) };
      let start = 0;
      for (const end of ends) {
        receive(groups[start], measure, cells, start, end);
        start = end;
      }
    }
  }

  #timesOf(column: Data): Times {
    // A window's time is its start.
    const data = column.children.at(0) ?? column;
    const { times, valid: hasTime } = this.#times.read(data);
    const valid = data === column ? hasTime : both(validityOf(column), hasTime);
    if (valid) this.timeless += valid.reduce((count, flag) => count + 1 - flag, 0);
    return { times, valid };
  }

  #runsOf({ data, numRows }: RecordBatch): { groups: Int32Array; ends: number[] } {
    const groups = new Int32Array(numRows);
    const codes = this.#coders.map(({ labels, pairs }, position) => {
      const column = labels.codesOf(data.children[this.#roles.labels[position]]);
      pairs.fold(groups, column);
      return column;
    });
    const ends = runEnds(groups);
    for (const end of ends) {
      if (groups[end - 1] < this.groups.length) continue;
      this.groups.push(this.#coders.map(({ labels }, i) => labels.texts[codes[i][end - 1]]));
    }
    return { groups, ends };
  }
}

function runEnds(groups: Int32Array): number[] {
  const ends: number[] = [];
  for (let row = 1; row < groups.length; row++) {
    if (groups[row] !== groups[row - 1]) ends.push(row);
  }
  ends.push(groups.length);
  return ends;
}

function both(a: Uint8Array | undefined, b: Uint8Array | undefined): Uint8Array | undefined {
  return a && b ? a.map((flag, row) => flag & b[row]) : (a ?? b);
}
