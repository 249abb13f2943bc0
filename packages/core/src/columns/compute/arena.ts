import { fromBase64 } from "../../base/bytes/base64.js";
import { TsFileError } from "../../base/errors.js";
import { BINARY } from "./compute.generated.js";
import type { ComputeKernels } from "./kernels.js";

const WASM_PAGE = 65_536;
/** Kernels may read and write this far past a block, so that their loops need no tail. */
const SLACK = 80;
/** WebAssembly memory never shrinks, so only a few small arenas are kept for the next task. */
const MOST_SPARES = 2;
const LARGEST_SPARE = 16 * 2 ** 20;

const spares: Arena[] = [];
let compiling: Promise<WebAssembly.Module> | undefined;

/**
 * The WebAssembly memory in which one task computes. Blocks are handed out one after another, and
 * freed together by going back to a mark.
 */
export class Arena {
  readonly kernels: ComputeKernels;
  /** These views are replaced when the memory grows: fetch them again after each `allocate`. */
  bytes = new Uint8Array();
  ints = new Int32Array();
  longs = new BigInt64Array();
  doubles = new Float64Array();
  /** Where the next block starts. */
  mark = WASM_PAGE;
  /** The blocks below this address stay until the task ends. */
  private floor = WASM_PAGE;
  private readonly memory: WebAssembly.Memory;

  private constructor(memory: WebAssembly.Memory, kernels: ComputeKernels) {
    this.memory = memory;
    this.kernels = kernels;
    this.grow(16 * WASM_PAGE);
  }

  static async acquire(): Promise<Arena> {
    const spare = spares.pop();
    if (spare) return spare;
    compiling ??= WebAssembly.compile(fromBase64(BINARY));
    const memory = new WebAssembly.Memory({ initial: 1 });
    const { exports } = await WebAssembly.instantiate(await compiling, { env: { memory } });
    return new Arena(memory, exports as unknown as ComputeKernels);
  }

  release(): void {
    this.mark = this.floor = WASM_PAGE;
    if (spares.length < MOST_SPARES && this.bytes.length <= LARGEST_SPARE) spares.push(this);
  }

  /** The address of a 16-byte-aligned block, which is not cleared. */
  allocate(size: number): number {
    const address = this.mark;
    const end = address + 16 * Math.ceil((size + SLACK) / 16);
    if (end > this.bytes.length) this.grow(end);
    this.mark = end;
    return address;
  }

  /** Room for so many rows of a vector. */
  rows(count: number): number {
    return this.allocate(8 * count);
  }

  /** Copies bytes into a new block. */
  store(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length);
    this.bytes.set(bytes, address);
    return address;
  }

  /** A block that no `rewind` frees. It starts with `used` bytes of an `earlier` one. */
  keep(size: number, earlier = 0, used = 0): number {
    const address = this.allocate(size);
    this.floor = this.mark;
    this.bytes.copyWithin(address, earlier, earlier + used);
    return address;
  }

  /** Frees the blocks that were allocated after a mark; by default, all that were not kept. */
  rewind(mark = 0): void {
    this.mark = Math.max(mark, this.floor);
  }

  private grow(size: number): void {
    // Addresses cross to JavaScript as signed 32-bit integers.
    if (size >= 2 ** 31) {
      const message = "One step of the query needs over 2 GiB of memory. Read fewer columns.";
      throw new TsFileError("LIMIT_EXCEEDED", message);
    }
    this.memory.grow(Math.ceil((size - this.memory.buffer.byteLength) / WASM_PAGE));
    const { buffer } = this.memory;
    this.bytes = new Uint8Array(buffer);
    this.ints = new Int32Array(buffer);
    this.longs = new BigInt64Array(buffer);
    this.doubles = new Float64Array(buffer);
  }
}
