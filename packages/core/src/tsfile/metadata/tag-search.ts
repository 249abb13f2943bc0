// Finds the entries of a version 4 index leaf that have wanted tags, without parsing the others
// (DeviceMetadataIndexEntry.java, StringArrayDeviceID.java).
import type { ByteReader } from "../../base/bytes/byte-reader.js";
import type { Kernels } from "../codecs/kernels.js";
import { workspace } from "../codecs/workspace.js";
import type { TagHint } from "./model.js";

/** A leaf in whose bytes a wanted tag does not occur has no such device. */
export function mayMatch(leaf: ByteReader, hint: TagHint, { holdsRun }: Kernels): boolean {
  workspace.reset();
  const size = leaf.remaining;
  const start = workspace.store(leaf.block.slice(leaf.offset, leaf.offset + size));
  const occurs = (value: Uint8Array): boolean =>
    value.length === 0 || holdsRun(start, start + size, workspace.store(value), value.length) === 1;
  return hint.every((values) => !values || values.some(occurs));
}

/**
 * Passes over up to `most` version 4 entries whose tags do not match the hint, and returns how
 * many. A lookup spends its time here, so this works on bare bytes and leaves any unusual entry to
 * the parser.
 */
export function skipUnwanted(reader: ByteReader, most: number, hint: TagHint): number {
  const { bytes } = reader.block;
  const first = reader.skip(0);
  const limit = first + reader.remaining;
  let start = first;
  let skipped = 0;
  for (; skipped < most && start < limit; skipped++) {
    const count = bytes[start];
    let at = start + 1;
    let sizes = count;
    let isWanted = true;
    for (let segment = 0; segment < count && at < limit; segment++) {
      const size = bytes[at++];
      // The size is a zigzag number, in which 1 stands for a null.
      const length = size >> 1;
      sizes |= size;
      const wanted = segment > 0 && segment <= hint.length ? hint[segment - 1] : undefined;
      if (wanted && isWanted) isWanted = size !== 1 && isAmong(bytes, at, length, wanted);
      at += length;
    }
    const hasLongSize = sizes >= 0x80;
    if (isWanted || hasLongSize || at + 8 > limit) break;
    start = at + 8;
  }
  reader.skip(start - first);
  return skipped;
}

function isAmong(
  bytes: Uint8Array,
  start: number,
  length: number,
  values: readonly Uint8Array[],
): boolean {
  for (let candidate = 0; candidate < values.length; candidate++) {
    const value = values[candidate];
    if (value.length !== length) continue;
    // The comparison starts at the end, where the names of sibling devices differ.
    let i = length - 1;
    while (i >= 0 && bytes[start + i] === value[i]) i--;
    if (i < 0) return true;
  }
  return false;
}
