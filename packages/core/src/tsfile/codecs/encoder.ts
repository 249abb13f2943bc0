/** The mirror of a `Decoder`. It takes values in the workspace, laid out as a decoder leaves them. */
export interface Encoder {
  /** The most bytes that `encode` can write. `textBytes` is the length of all texts together. */
  bound(count: number, textBytes: number): number;
  /**
   * Encodes `count` values (at least one) to `out`, and returns the address after the last byte.
   * It leaves the values as they are, and may allocate.
   */
  encode(values: number, count: number, out: number): number;
  /**
   * For an encoding that cannot hold every value: whether Apache's readers would lose or misread
   * one of these, beyond the rounding that was asked for. Such a chunk is written PLAIN.
   */
  rejects?(values: number, count: number): boolean;
  /** For an encoding that rounds: replaces the values with those that a reader will get. */
  round?(values: number, count: number): void;
}

/** Compresses the workspace bytes `start` to `end`. The result is good until the next allocation. */
export type Compressor = (start: number, end: number) => Uint8Array;
