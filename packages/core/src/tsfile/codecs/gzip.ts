import { gunzipSync } from "fflate";
import type { Decompressor } from "./codec.js";
import { inflateFault } from "./faults.js";

/** No byte of DEFLATE stands for more bytes than this. */
const GREATEST_RATIO = 1032;

const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;

const CRC_TABLE = new Int32Array(256);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb8_8320 : 0);
  CRC_TABLE[byte] = crc;
}

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) {
    crc = CRC_TABLE[(crc ^ bytes[index]) & 255] ^ (crc >>> 8);
  }
  return ~crc;
}

export const gzip: Decompressor = {
  kind: "library",
  inflate(stored, size) {
    if (stored.length < HEADER_SIZE + TRAILER_SIZE || size > stored.length * GREATEST_RATIO) {
      throw inflateFault("GZIP", size);
    }
    const trailerAt = stored.byteOffset + stored.length - TRAILER_SIZE;
    const trailer = new DataView(stored.buffer, trailerAt, TRAILER_SIZE);
    if (trailer.getUint32(4, true) !== size) throw inflateFault("GZIP", size);

    let bytes: Uint8Array;
    try {
      // fflate drops what does not fit, so a spare byte shows that there was too much.
      bytes = gunzipSync(stored, { out: new Uint8Array(size + 1) });
    } catch {
      throw inflateFault("GZIP", size);
    }
    // It does not look at the checksum either.
    if (bytes.length !== size || crc32(bytes) !== trailer.getInt32(0, true)) {
      throw inflateFault("GZIP", size);
    }
    return bytes;
  },
};
