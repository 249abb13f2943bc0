// The LZ4 frames of compressed Arrow files, which pandas writes by default. A block may repeat bytes
// of the blocks before it, which decoders of single blocks do not allow.

const MAGIC = 0x184d2204;
const Flag = { DICTIONARY: 1, CONTENT_SIZE: 8, BLOCK_CHECKSUM: 16 } as const;
const STORED = 2 ** 31;

export function decodeLz4Frame(frame: Uint8Array): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const flags = frame[4];
  if (view.getUint32(0, true) !== MAGIC || flags & Flag.DICTIONARY) throw damaged();
  const largestBlock = 2 ** (8 + 2 * ((frame[5] >> 4) & 7));

  let out = new Uint8Array(0);
  let length = 0;
  for (let at = flags & Flag.CONTENT_SIZE ? 15 : 7; ;) {
    const header = view.getUint32(at, true);
    if (header === 0) return out.subarray(0, length);
    const block = frame.subarray(at + 4, at + 4 + (header % STORED));
    at += 4 + (header % STORED) + (flags & Flag.BLOCK_CHECKSUM ? 4 : 0);

    if (length + largestBlock > out.length) {
      const larger = new Uint8Array(2 * length + largestBlock);
      larger.set(out);
      out = larger;
    }
    if (header >= STORED) out.set(block, length);
    length = header >= STORED ? length + block.length : decodeBlock(block, out, length);
  }
}

function decodeBlock(block: Uint8Array, out: Uint8Array, length: number): number {
  let at = 0;
  function readLength(nibble: number): number {
    for (let more = nibble === 15; more; more = block[at++] === 255) nibble += block[at];
    return nibble;
  }

  while (at < block.length) {
    const token = block[at++];
    const literals = readLength(token >> 4);
    if (!(at + literals <= block.length && length + literals <= out.length)) throw damaged();
    for (const end = at + literals; at < end;) out[length++] = block[at++];
    if (at === block.length) break;

    const distance = block[at++] | (block[at++] << 8);
    const end = length + 4 + readLength(token & 15);
    if (!(distance > 0 && distance <= length && end <= out.length)) throw damaged();
    for (; length < end; length++) out[length] = out[length - distance];
  }
  return length;
}

function damaged(): Error {
  return new Error("an LZ4 frame is damaged");
}
