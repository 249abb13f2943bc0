import { fromBase64 } from "../../base/bytes/base64.js";
import { DataFault } from "../../base/errors.js";

const WASM_PAGE = 65_536;

/** The kernels' static data lies below this address (see wasm/build.js). */
const FIRST_ADDRESS = WASM_PAGE;

/** Kernels may read and write this far past a block, so that their loops need no tail. */
const SLACK = 64;

/**
 * The WebAssembly memory in which one page at a time is decompressed and decoded. It is small
 * enough to stay in the processor's cache. Nothing in it survives an `await`.
 */
class Workspace {
  readonly memory = new WebAssembly.Memory({ initial: 16 });
  /** These are replaced when the memory grows: fetch them again after each `allocate`. */
  buffer = this.memory.buffer;
  bytes = new Uint8Array(this.buffer);
  view = new DataView(this.buffer);
  private top = FIRST_ADDRESS;

  /** Frees every block. */
  reset(): void {
    this.top = FIRST_ADDRESS;
  }

  /** Returns the address of a 16-byte-aligned block, which is not cleared. */
  allocate(size: number): number {
    const address = this.top;
    const top = address + Math.ceil((size + SLACK) / 16) * 16;
    if (top > this.bytes.length) this.grow(top);
    this.top = top;
    return address;
  }

  /** Copies bytes into a new block. */
  store(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length);
    this.bytes.set(bytes, address);
    return address;
  }

  /** The address of bytes that are a block already, or else of a copy. */
  addressOf(bytes: Uint8Array): number {
    return bytes.buffer === this.buffer ? bytes.byteOffset : this.store(bytes);
  }

  private grow(size: number): void {
    // Addresses cross to JavaScript as signed 32-bit integers.
    if (size >= 2 ** 31) {
      throw new DataFault("the page needs over 2 GiB of memory to decode", "LIMIT_EXCEEDED");
    }
    this.memory.grow(Math.ceil((size - this.bytes.length) / WASM_PAGE));
    this.buffer = this.memory.buffer;
    this.bytes = new Uint8Array(this.buffer);
    this.view = new DataView(this.buffer);
  }
}

export const workspace = new Workspace();

/** Starts a module built from wasm/, on the workspace's memory. */
export async function instantiate<Exports>(base64: string): Promise<Exports> {
  const binary = fromBase64(base64);
  const { instance } = await WebAssembly.instantiate(binary, { env: { memory: workspace.memory } });
  return instance.exports as Exports;
}
