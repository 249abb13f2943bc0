/** Numbers pairs of integers in the order in which they first appear, from 0. */
export class PairCodes {
  count = 0;
  /**
   * A hash table with open addressing. A slot holds the pair and its code plus one, or 0 if it is
   * free.
   */
  private slots = new Int32Array(3 * 64);

  /** Replaces each of `lefts` with the code of it and the same row of `rights`. */
  fold(lefts: Int32Array, rights: Int32Array): void {
    for (let row = 0; row < lefts.length;) {
      const left = lefts[row];
      const right = rights[row];
      const code = this.codeOf(left, right);
      do lefts[row++] = code;
      while (row < lefts.length && lefts[row] === left && rights[row] === right);
    }
  }

  codeOf(left: number, right: number): number {
    const at = this.find(left, right);
    if (this.slots[at + 2] > 0) return this.slots[at + 2] - 1;
    this.put(at, left, right, ++this.count);
    if (6 * this.count > this.slots.length) this.grow();
    return this.count - 1;
  }

  private find(left: number, right: number): number {
    const { slots } = this;
    const size = slots.length / 3;
    const hash = Math.imul(Math.imul(left, 0x85ebca6b) ^ right, 0x9e3779b1);
    for (let slot = hash >>> (Math.clz32(size) + 1); ; slot = (slot + 1) & (size - 1)) {
      const at = 3 * slot;
      if (slots[at + 2] === 0 || (slots[at] === left && slots[at + 1] === right)) return at;
    }
  }

  private put(at: number, left: number, right: number, mark: number): void {
    this.slots[at] = left;
    this.slots[at + 1] = right;
    this.slots[at + 2] = mark;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 3) {
      if (old[at + 2] === 0) continue;
      this.put(this.find(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2]);
    }
  }
}
