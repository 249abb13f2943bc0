import { DataFault } from "../errors.js";

/** Bytes of a file, with the offset at which they lie. */
export class Block {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  constructor(start: number, bytes: Uint8Array) {
    this.start = start;
    this.end = start + bytes.length;
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  holds(start: number, end: number): boolean {
    return start >= this.start && end <= this.end;
  }

  /** The bytes between two file offsets. */
  slice(start: number, end: number): Uint8Array {
    return this.bytes.subarray(start - this.start, end - this.start);
  }
}

/** A structure goes on past the bytes at hand. More bytes may cure it. */
export class OutOfBytes extends DataFault {
  constructor() {
    super("it runs past the end of its space");
  }
}

// A leading U+FEFF is part of a name, not a mark to drop.
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Below this length, building ASCII text by hand beats a call to the decoder. */
const SHORT_TEXT = 13;

/** Reads the format's big-endian numbers and strings between two file offsets, checking bounds. */
export class ByteReader {
  readonly block: Block;
  private readonly bytes: Uint8Array;
  private index: number;
  private readonly limit: number;

  constructor(block: Block, start = block.start, end = block.end) {
    this.block = block;
    this.bytes = block.bytes;
    this.index = start - block.start;
    this.limit = Math.min(end, block.end) - block.start;
  }

  /** The file offset of the next byte. */
  get offset(): number {
    return this.block.start + this.index;
  }

  set offset(offset: number) {
    this.index = offset - this.block.start;
  }

  get remaining(): number {
    return this.limit - this.index;
  }

  /** Passes over `size` bytes, and returns where they start in the block's bytes. */
  skip(size: number): number {
    if (size < 0) throw new DataFault(`it declares a negative size, ${size}`);
    if (size > this.limit - this.index) throw new OutOfBytes();
    this.index += size;
    return this.index - size;
  }

  take(size: number): Uint8Array {
    const start = this.skip(size);
    return this.bytes.subarray(start, start + size);
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  int16(): number {
    return this.block.view.getInt16(this.skip(2));
  }

  int32(): number {
    return this.block.view.getInt32(this.skip(4));
  }

  int64(): bigint {
    return this.block.view.getBigInt64(this.skip(8));
  }

  /** An int64 that is an offset or a count, and so fits a number. */
  size64(): number {
    const at = this.skip(8);
    return this.block.view.getInt32(at) * 2 ** 32 + this.block.view.getUint32(at + 4);
  }

  float32(): number {
    return this.block.view.getFloat32(this.skip(4));
  }

  float64(): number {
    return this.block.view.getFloat64(this.skip(8));
  }

  /** An unsigned LEB128 number of up to 32 bits. */
  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw new DataFault("a number in it is over five bytes long");
  }

  zigzag(): number {
    const value = this.varint();
    return (value >>> 1) ^ -(value & 1);
  }

  /** Checks a declared number of items, each of at least `itemSize` bytes. */
  count(declared: number, itemSize: number): number {
    if (declared < 0) throw new DataFault(`it declares a negative count, ${declared}`);
    if (declared * itemSize > this.remaining) throw new OutOfBytes();
    return declared;
  }

  /** Text of a length that has just been read, where -1 stands for null. */
  nullableText(length: number): string | null {
    return length === -1 ? null : this.text(length);
  }

  text(length: number): string {
    const start = this.skip(length);
    if (length < SHORT_TEXT) {
      let text = "";
      let seen = 0;
      for (let i = start; i < start + length; i++) {
        seen |= this.bytes[i];
        text += String.fromCharCode(this.bytes[i]);
      }
      if (seen < 0x80) return text;
    }
    return utf8.decode(this.bytes.slice(start, start + length));
  }
}
