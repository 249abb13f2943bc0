import type { Arena } from "./arena.js";
import { constantVector, type Vector } from "./vectors.js";

/** The rows of a batch in runs that each belong to one group. Both lists are in the arena. */
export interface Runs {
  readonly count: number;
  /** The row after each run's last. */
  readonly ends: number;
  readonly groups: number;
}

const FIRST_CAPACITY = 256;

/** Numbers the combinations of a label and some keys in the order in which they first occur. */
export class GroupTable {
  size = 0;
  private readonly arena: Arena;
  /** Each key takes two words: its validity and its value. */
  private readonly keyWords: number;
  private capacity = 0;
  private words = 0;
  private slots = 0;

  constructor(arena: Arena, keys: number) {
    this.arena = arena;
    this.keyWords = 2 * keys;
  }

  /** Without keys, the labels must be numbered as they first occur, since they are the groups. */
  runsOf(label: number, keys: readonly Vector[], rows: number): Runs {
    if (keys.length === 0) {
      this.size = Math.max(this.size, label + 1);
      return this.oneRun(label, rows);
    }
    const list = this.list(keys, rows);
    const ends = this.arena.allocate(4 * rows);
    return this.lookUp(label, list, ends, this.findRuns(list, rows, ends));
  }

  /** The group of the rows, if they all have the same. Otherwise nothing is entered. */
  soleGroupOf(label: number, keys: readonly Vector[], rows: number): number | undefined {
    const list = this.list(keys, rows);
    const ends = this.arena.allocate(4 * rows);
    if (this.findRuns(list, rows, ends) > 1) return undefined;
    const { groups } = this.lookUp(label, list, ends, 1);
    return this.arena.ints[groups / 4];
  }

  oneRun(group: number, rows: number): Runs {
    const ends = this.arena.allocate(8);
    this.arena.ints[ends / 4] = rows;
    this.arena.ints[ends / 4 + 1] = group;
    return { count: 1, ends, groups: ends + 4 };
  }

  labelOf(group: number): number {
    if (this.keyWords === 0) return group;
    return this.arena.ints[this.words / 4 + 2 * group * (this.keyWords + 1)];
  }

  clear(): void {
    this.size = 0;
    this.arena.bytes.fill(0, this.slots, this.slots + 8 * this.capacity);
  }

  private list(keys: readonly Vector[], rows: number): number {
    const { arena } = this;
    const list = arena.allocate(4 * this.keyWords);
    for (let key = 0; key < keys.length; key++) {
      const { valid } = keys[key];
      let { values } = keys[key];
      if (valid) {
        // All nulls must have the same value.
        const zeros = constantVector(arena, false, 0n, rows).values;
        arena.kernels.choose(valid, values, zeros, rows, zeros);
        values = zeros;
      }
      arena.ints[list / 4 + 2 * key] = valid;
      arena.ints[list / 4 + 2 * key + 1] = values;
    }
    return list;
  }

  private findRuns(list: number, rows: number, ends: number): number {
    return this.arena.kernels.findRuns(list, this.keyWords, rows, this.arena.rows(rows), ends);
  }

  private lookUp(label: number, list: number, ends: number, count: number): Runs {
    this.reserve(this.size + count);
    const groups = this.arena.allocate(4 * count);
    const { keyWords, slots, capacity, words, size } = this;
    this.size = this.arena.kernels.findGroups(
      list,
      keyWords,
      label,
      ends,
      count,
      slots,
      2 * capacity,
      words,
      size,
      groups,
    );
    return { count, ends, groups };
  }

  private reserve(groups: number): void {
    if (groups <= this.capacity) return;
    const { arena, keyWords, size } = this;
    const groupBytes = 8 * (keyWords + 1);
    this.capacity ||= FIRST_CAPACITY;
    while (this.capacity < groups) this.capacity *= 4;
    this.words = arena.keep(groupBytes * this.capacity, this.words, groupBytes * size);
    this.slots = arena.keep(8 * this.capacity);
    arena.bytes.fill(0, this.slots, this.slots + 8 * this.capacity);
    arena.kernels.rehash(this.words, keyWords, size, this.slots, 2 * this.capacity);
  }
}
