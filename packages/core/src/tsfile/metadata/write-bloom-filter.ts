// Writes the bloom filter of series paths (BloomFilter.java). Apache's readers silently skip any
// series that is not in it.
import type { ByteWriter } from "../../base/bytes/byte-writer.js";
import type { EncodeKernels } from "../codecs/encode-kernels.js";
import { workspace } from "../codecs/workspace.js";
import type { WrittenDevice } from "./write-device.js";

/** With these, one absent series in twenty passes the filter, as in Java. */
const SEEDS = [5, 7, 11, 19, 31];
const BITS_PER_SERIES = -Math.log(0.05) / Math.LN2 ** 2;

const FEWEST_BITS = 256;

const utf8 = new TextEncoder();

export function writeBloomFilter(
  out: ByteWriter,
  devices: readonly WrittenDevice[],
  { bloomHash }: EncodeKernels,
): void {
  const count = devices.reduce((sum, { series }) => sum + series.size, 0);
  const size = Math.max(FEWEST_BITS, Math.floor(count * BITS_PER_SERIES) + 1);
  const bits = new Uint8Array(Math.ceil(size / 8));
  function add(hash: number): void {
    // The least integer has no opposite, and Java takes 0 for it.
    const bit = (Math.abs(hash) % 2 ** 31) % size;
    bits[bit >> 3] |= 1 << (bit & 7);
  }

  for (const { segments, series } of devices) {
    const device = segments.map(String).join(".");
    for (const name of series.keys()) {
      const key = utf8.encode(`${device}.${name}`);
      workspace.reset();
      const address = workspace.store(key);
      // Java takes the last bytes as signed and C++ as unsigned, which differs beyond ASCII.
      for (const seed of SEEDS) {
        add(bloomHash(address, key.length, seed, 1));
        add(bloomHash(address, key.length, seed, 0));
      }
    }
  }

  // Readers disagree on what follows a filter without bytes, so an empty one keeps a zero.
  const length = Math.max(bits.findLastIndex(Boolean) + 1, 1);
  out.varint(length);
  out.append(bits.subarray(0, length));
  out.varint(size);
  out.varint(SEEDS.length);
}
