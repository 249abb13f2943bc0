/** Below this size, clearing memory costs less than going through `Buffer`. */
const SMALL = 4096;

/** Memory that may hold anything. Clearing a batch's buffers would take a tenth of a scan. */
export function allocate(size: number): Uint8Array {
  return size < SMALL ? new Uint8Array(size) : new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
}

/** Compares arrays of one length. */
export function areEqual(left: Int32Array, right: Int32Array): boolean {
  return Buffer.compare(bytesOf(left), bytesOf(right)) === 0;
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
