import fc from "fast-check";
import { expect } from "vitest";
import { DataFault } from "../../src/base/errors.js";
import { type DataType, widthOf } from "../../src/base/types.js";
import type { Decoder } from "../../src/tsfile/codecs/codec.js";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import type { ValueSummary } from "../../src/tsfile/types.js";

const GUARD_SIZE = 256;
const SPOILED_SIZE = 200_000;

export function check<T>(values: fc.Arbitrary<T>, test: (value: T) => void, numRuns = 60): void {
  fc.assert(fc.property(values, test), { seed: 20, numRuns });
}

/**
 * Runs `work` twice, on a workspace full of different rubbish. Nothing may be written outside
 * its blocks, and the rubbish may not change the outcome. Returns the result, or the fault.
 */
export function guarded(work: () => Buffer): Buffer | DataFault {
  const [first, second] = [0x00, 0xff].map((rubbish) => {
    workspace.reset();
    const guard = workspace.allocate(GUARD_SIZE);
    workspace.bytes.fill(rubbish, guard, guard + SPOILED_SIZE);
    let outcome;
    try {
      outcome = work();
    } catch (error) {
      if (!(error instanceof DataFault)) throw error;
      outcome = error;
    }
    const top = workspace.allocate(GUARD_SIZE);
    for (const start of top + GUARD_SIZE < guard + SPOILED_SIZE ? [guard, top] : [guard]) {
      const bytes = workspace.bytes.subarray(start, start + GUARD_SIZE);
      expect(bytes.every((byte) => byte === rubbish)).toBe(true);
    }
    return outcome;
  });
  if (first instanceof DataFault) expect(second).toBeInstanceOf(DataFault);
  else expect(second instanceof Buffer && first.equals(second)).toBe(true);
  return first;
}

export function copyOut(address: number, size: number): Buffer {
  return Buffer.from(workspace.bytes.subarray(address, address + size));
}

export function decode(
  decoder: Decoder,
  type: DataType,
  bytes: ArrayLike<number>,
  count: number,
  summary: ValueSummary = {},
): Buffer | DataFault {
  return guarded(() => {
    const start = workspace.store(Uint8Array.from(bytes));
    const statistics = { start: 0n, end: 0n, count, values: () => summary };
    const out = decoder(start, start + bytes.length, count, statistics);
    if (widthOf(type) > 0) return copyOut(out, count * widthOf(type));
    return copyOut(out, 4 * (count + 1) + workspace.view.getInt32(out + 4 * count, true));
  });
}

export function expectBytes(actual: Buffer | DataFault, expected: ArrayBufferView): void {
  if (actual instanceof DataFault) throw actual;
  const { buffer, byteOffset, byteLength } = expected;
  expect(actual.toString("hex")).toBe(Buffer.from(buffer, byteOffset, byteLength).toString("hex"));
}

export function flipBit(bytes: ArrayLike<number>, bit: number): Uint8Array {
  const damaged = Uint8Array.from(bytes);
  damaged[(bit >> 3) % bytes.length] ^= 1 << (bit & 7);
  return damaged;
}
