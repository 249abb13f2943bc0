// The hash of the bloom filter: MurmurHash3 x64-128, cut to the low bits of the sum of its halves.

const C1: u64 = 0x87c3_7b91_1142_53d5;
const C2: u64 = 0x4cf5_ad43_2745_937f;

function scrambleLow(word: u64): u64 {
  return rotl<u64>(word * C1, 31) * C2;
}

function scrambleHigh(word: u64): u64 {
  return rotl<u64>(word * C2, 33) * C1;
}

function avalanche(hash: u64): u64 {
  hash = (hash ^ (hash >> 33)) * 0xff51_afd7_ed55_8ccd;
  hash = (hash ^ (hash >> 33)) * 0xc4ce_b9fe_1a85_ec53;
  return hash ^ (hash >> 33);
}

/** Up to eight bytes. A signed one spreads its sign over those above it. */
function tailWord(at: usize, end: usize, isSigned: bool): u64 {
  let word: u64 = 0;
  for (let shift: u64 = 0; at < end && shift < 64; at++, shift += 8) {
    word ^= (isSigned ? u64(i64(load<i8>(at))) : u64(load<u8>(at))) << shift;
  }
  return word;
}

export function bloomHash(at: usize, length: u32, seed: u32, isSigned: bool): i32 {
  const end = at + length;
  let low = u64(seed);
  let high = u64(seed);
  for (; at + 16 <= end; at += 16) {
    low = (rotl<u64>(low ^ scrambleLow(load<u64>(at)), 27) + high) * 5 + 0x52dc_e729;
    high = (rotl<u64>(high ^ scrambleHigh(load<u64>(at, 8)), 31) + low) * 5 + 0x3849_5ab5;
  }
  low ^= scrambleLow(tailWord(at, end, isSigned)) ^ length;
  high ^= scrambleHigh(tailWord(at + 8, end, isSigned)) ^ length;

  low += high;
  high = avalanche(high + low);
  low = avalanche(low) + high;
  return i32(low + high + low);
}
