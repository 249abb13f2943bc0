/** A binary heap of inputs, ordered by each one's next time and then by its number. */
export class TimeHeap {
  size = 0;
  private readonly inputs: Int32Array;
  /** Times are kept as two halves, so that comparing them makes no BigInt. */
  private readonly high: Int32Array;
  private readonly low: Uint32Array;

  constructor(capacity: number) {
    this.inputs = new Int32Array(capacity);
    this.high = new Int32Array(capacity);
    this.low = new Uint32Array(capacity);
  }

  get first(): number {
    return this.inputs[0];
  }

  add(input: number, high: number, low: number): void {
    this.high[input] = high;
    this.low[input] = low;
    let at = this.size++;
    while (at > 0 && this.isBefore(input, this.inputs[(at - 1) >> 1])) {
      this.inputs[at] = this.inputs[(at - 1) >> 1];
      at = (at - 1) >> 1;
    }
    this.inputs[at] = input;
  }

  /** Gives the first input its next time. */
  advanceFirst(high: number, low: number): void {
    const input = this.inputs[0];
    this.high[input] = high;
    this.low[input] = low;
    this.sink(input);
  }

  removeFirst(): void {
    if (--this.size > 0) this.sink(this.inputs[this.size]);
  }

  private sink(input: number): void {
    const { inputs, size } = this;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && this.isBefore(inputs[child + 1], inputs[child])) child++;
      if (!this.isBefore(inputs[child], input)) break;
      inputs[at] = inputs[child];
      at = child;
    }
    inputs[at] = input;
  }

  private isBefore(a: number, b: number): boolean {
    const { high, low } = this;
    if (high[a] !== high[b]) return high[a] < high[b];
    return low[a] === low[b] ? a < b : low[a] < low[b];
  }
}
