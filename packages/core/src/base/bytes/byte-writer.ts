import { allocate } from "#platform";

const utf8 = new TextEncoder();

/** Appends the format's big-endian numbers and strings to a buffer that grows. */
export class ByteWriter {
  length = 0;
  private bytes: Uint8Array = new Uint8Array(256);
  private view = new DataView(this.bytes.buffer);

  /** What has been written. It is good until the next write. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  append(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    this.bytes.set(bytes, at);
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  int32(value: number): void {
    const at = this.claim(4);
    this.view.setInt32(at, value);
  }

  int64(value: bigint | number): void {
    const at = this.claim(8);
    this.view.setBigInt64(at, BigInt(value));
  }

  float32(value: number): void {
    const at = this.claim(4);
    this.view.setFloat32(at, value);
  }

  float64(value: number): void {
    const at = this.claim(8);
    this.view.setFloat64(at, value);
  }

  /** An unsigned LEB128 number of up to 32 bits. */
  varint(value: number): void {
    for (value >>>= 0; value >= 0x80; value >>>= 7) this.byte(value | 0x80);
    this.byte(value);
  }

  zigzag(value: number): void {
    this.varint((value << 1) ^ (value >> 31));
  }

  /** Text after its length as a zigzag number, where -1 stands for null. */
  name(text: string | null): void {
    const bytes = utf8.encode(text ?? "");
    this.zigzag(text === null ? -1 : bytes.length);
    this.append(bytes);
  }

  /** Bytes or text after their length as an int32. */
  binary(value: Uint8Array | string): void {
    const bytes = typeof value === "string" ? utf8.encode(value) : value;
    this.int32(bytes.length);
    this.append(bytes);
  }

  /** Takes `size` more bytes, and returns where they start. It may replace the buffer. */
  private claim(size: number): number {
    if (this.length + size > this.bytes.length) {
      const larger = allocate(2 * (this.length + size));
      larger.set(this.written());
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    this.length += size;
    return this.length - size;
  }
}
