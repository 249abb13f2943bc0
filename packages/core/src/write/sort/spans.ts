/** The spans of one group, in the order in which they came. */
export interface GroupSpans {
  readonly group: number;
  readonly count: number;
  /** The rows of the first span. */
  readonly start: number;
  readonly end: number;
  readonly listRows: () => Int32Array;
}

/**
 * Records each buffered row's group. A span is consecutive rows of one group that ascend in time.
 */
export class Spans {
  private count = 0;
  private starts: Int32Array = new Int32Array(64);
  /** For each span, the next of its group, or 0. */
  private nexts: Int32Array = new Int32Array(64);
  private readonly chains = new Map<number, { first: number; last: number; count: number }>();
  lastGroup = -1;

  get byteLength(): number {
    return 8 * this.count;
  }

  /** How many groups there are, if each is a single span. */
  get unbrokenGroups(): number | undefined {
    return this.count === this.chains.size ? this.count : undefined;
  }

  /** The rows from `start` on belong to `group`. */
  add(start: number, group: number): void {
    this.lastGroup = group;
    const span = this.count++;
    if (this.count === this.starts.length) {
      this.starts = doubled(this.starts);
      this.nexts = doubled(this.nexts);
    }
    this.starts[span] = start;
    this.nexts[span] = 0;

    const chain = this.chains.get(group);
    if (chain) {
      chain.last = this.nexts[chain.last] = span;
      chain.count++;
    } else {
      this.chains.set(group, { first: span, last: span, count: 1 });
    }
  }

  /** Gives out the groups and forgets them. The last span ends at `end`. */
  *drain(end: number): Generator<GroupSpans> {
    const { starts } = this;
    starts[this.count] = end;
    for (const [group, { first, count }] of this.chains) {
      const listRows = (): Int32Array => this.listRows(first, count);
      yield { group, count, start: starts[first], end: starts[first + 1], listRows };
    }
    this.chains.clear();
    this.count = 0;
    this.lastGroup = -1;
  }

  private listRows(first: number, count: number): Int32Array {
    const { starts, nexts } = this;
    let rows: Int32Array = new Int32Array(count);
    let length = 0;
    for (let span = first, left = count; left > 0; span = nexts[span], left--) {
      for (let row = starts[span]; row < starts[span + 1]; row++) {
        if (length === rows.length) rows = doubled(rows);
        rows[length++] = row;
      }
    }
    return rows.subarray(0, length);
  }
}

function doubled(numbers: Int32Array): Int32Array {
  const larger = new Int32Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}
