import { allocate } from "#platform";
import { IoTDBError } from "../errors.js";

const SIZE_BYTES = 4;

/** Gathers a socket's bytes into frames, each of which follows its size. */
export class FrameSplitter {
  readonly #server: string;
  readonly #mostBytes: number;
  #buffers: Uint8Array[] = [];
  #received = 0;
  #size: number | undefined;
  #isFirst = true;

  constructor(server: string, mostBytes: number) {
    this.#server = server;
    this.#mostBytes = mostBytes;
  }

  /** Gives the frame once it is whole. Nothing is allocated for bytes that have not come. */
  add(bytes: Uint8Array): Uint8Array | undefined {
    this.#buffers.push(bytes);
    this.#received += bytes.length;
    if (this.#received < SIZE_BYTES) return undefined;
    this.#size ??= this.#sizeIn(this.#joined().subarray(0, SIZE_BYTES));
    if (this.#received < SIZE_BYTES + this.#size) return undefined;
    if (this.#received > SIZE_BYTES + this.#size) throw this.#strange("sent more than one reply.");

    const frame = this.#joined().subarray(SIZE_BYTES);
    this.#buffers = [];
    this.#received = 0;
    this.#size = undefined;
    this.#isFirst = false;
    return frame;
  }

  #joined(): Uint8Array {
    if (this.#buffers.length === 1) return this.#buffers[0];
    const whole = allocate(this.#received);
    let offset = 0;
    for (const buffer of this.#buffers) {
      whole.set(buffer, offset);
      offset += buffer.length;
    }
    return whole;
  }

  #sizeIn(head: Uint8Array): number {
    const size = new DataView(head.buffer, head.byteOffset).getUint32(0);
    if (this.#isFirst) this.#checkGreeting(String.fromCharCode(...head));
    if (size <= this.#mostBytes) return size;
    throw new IoTDBError(
      "LIMIT_EXCEEDED",
      `IoTDB at ${this.#server} announces a reply of ${size} bytes, over the limit of ` +
        `${this.#mostBytes}. Raise \`limits.frameBytes\`.`,
    );
  }

  /** IoTDB's first reply is small, so its size starts with a zero. */
  #checkGreeting(head: string): void {
    if (head.startsWith("\0")) return;
    const advice = "Give IoTDB's client port, which is 6667 by default.";
    if (/^(HTTP|<)/.test(head)) throw this.#strange(`is an HTTP port. ${advice}`);
    if (head.startsWith("\x15\x03")) throw this.#strange("expects TLS. Set the option `tls`.");
    throw this.#strange(`does not speak IoTDB's protocol. ${advice}`);
  }

  #strange(problem: string): IoTDBError {
    return new IoTDBError("PROTOCOL", `${this.#server} ${problem}`);
  }
}
