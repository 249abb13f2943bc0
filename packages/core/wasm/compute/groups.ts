// Finds each row's group. Neighbouring rows with equal keys make a run, and only the first row of
// a run is looked up. `keys` lists the addresses of the key vectors, where 0 stands for all ones.

import { at, entry, put, putEntry } from "./access";

/** Writes the row after each run's last to `ends`, and returns the count of runs. */
export function findRuns(keys: usize, keyCount: i32, count: i32, marks: usize, ends: usize): i32 {
  let only: usize = 0;
  let vectors = 0;
  for (let key = 0; key < keyCount; key++) {
    if (entry(keys, key) === 0) continue;
    only = entry(keys, key);
    vectors++;
  }
  if (vectors === 1) return inline.always(listEnds(only, true, count, ends));

  const size = usize(count) << 3;
  memory.fill(marks, 0, size + 16);
  for (let key = 0; key < keyCount; key++) {
    const values = usize(entry(keys, key));
    for (let i: usize = 0; values !== 0 && i < size; i += 16) {
      v128.store(
        marks + i,
        v128.or(v128.load(marks + i), inline.always(changesAt(values + i, true))),
      );
    }
  }
  return listEnds(marks, false, count, ends);
}

/** For two rows, bits that are set where the next row differs. They may be `marks` already. */
function changesAt(address: usize, areValues: bool): v128 {
  return areValues ? v128.xor(v128.load(address), v128.load(address, 8)) : v128.load(address);
}

function listEnds(vector: usize, areValues: bool, count: i32, ends: usize): i32 {
  const last = count - 1;
  let runs = 0;
  for (let first = 0; first < last; first += 8) {
    const eight = vector + (usize(first) << 3);
    const front = v128.or(
      inline.always(changesAt(eight, areValues)),
      inline.always(changesAt(eight + 16, areValues)),
    );
    const back = v128.or(
      inline.always(changesAt(eight + 32, areValues)),
      inline.always(changesAt(eight + 48, areValues)),
    );
    if (!v128.any_true(v128.or(front, back))) continue;
    for (let row = first, stop = min(first + 8, last); row < stop; row++) {
      putEntry(ends, runs, row + 1);
      runs += i32(at<i64>(vector, row) !== (areValues ? at<i64>(vector, row + 1) : 0));
    }
  }
  putEntry(ends, runs, count);
  return runs + 1;
}

function wordOf(keys: usize, key: i32, row: i32): i64 {
  const values = usize(entry(keys, key));
  return values === 0 ? 1 : at<i64>(values, row);
}

function mix(hash: u64, word: i64): u64 {
  const product = (hash ^ word) * 0x9e3779b97f4a7c15;
  return product ^ (product >> 32);
}

function slotOf(hash: u64, slotCount: i32): i32 {
  return i32(inline.always(mix(hash, 0))) & (slotCount - 1);
}

/**
 * Writes each run's group to `groups`, and returns the new count of groups. `words` holds each
 * group's `label` and keys, and `slots` is a hash table of the groups' numbers plus one.
 */
export function findGroups(
  keys: usize,
  keyCount: i32,
  label: i32,
  ends: usize,
  runs: i32,
  slots: usize,
  slotCount: i32,
  words: usize,
  groupCount: i32,
  groups: usize,
): i32 {
  const width = keyCount + 1;
  for (let run = 0, row = 0; run < runs; row = entry(ends, run++)) {
    // The keys are written where a new group would have them.
    const own = groupCount * width;
    put<i64>(words, own, label);
    let hash = inline.always(mix(0, label));
    for (let key = 0; key < keyCount; key++) {
      const word = inline.always(wordOf(keys, key, row));
      put<i64>(words, own + key + 1, word);
      hash = inline.always(mix(hash, word));
    }
    let slot = inline.always(slotOf(hash, slotCount));
    let group = entry(slots, slot) - 1;
    while (group >= 0) {
      let i = 0;
      while (i < width && at<i64>(words, group * width + i) === at<i64>(words, own + i)) i++;
      if (i === width) break;
      slot = (slot + 1) & (slotCount - 1);
      group = entry(slots, slot) - 1;
    }
    if (group < 0) {
      group = groupCount++;
      putEntry(slots, slot, groupCount);
    }
    putEntry(groups, run, group);
  }
  return groupCount;
}

/** Enters the groups in an empty hash table. */
export function rehash(
  words: usize,
  keyCount: i32,
  groupCount: i32,
  slots: usize,
  slotCount: i32,
): void {
  for (let group = 0; group < groupCount; group++) {
    let hash: u64 = 0;
    for (let i = 0; i <= keyCount; i++)
      hash = mix(hash, at<i64>(words, group * (keyCount + 1) + i));
    let slot = slotOf(hash, slotCount);
    while (entry(slots, slot) !== 0) slot = (slot + 1) & (slotCount - 1);
    putEntry(slots, slot, group + 1);
  }
}
