import { openSocket } from "#platform";
import { DataFault } from "../../base/errors.js";
import type { Address, Socket } from "../../base/socket.js";
import { onAbort, watchSilence } from "../../base/waiting.js";
import { cancelled, IoTDBError } from "../errors.js";
import type { ClientSettings } from "../options.js";
import { FrameSplitter } from "./frames.js";
import { type Arguments, readReply, type Struct, writeCall } from "./thrift.js";

export interface Wait {
  /** How many milliseconds the server may stay silent. */
  readonly timeout: number;
  readonly signal?: AbortSignal;
}

interface Pending {
  readonly resolve: (frame: Uint8Array) => void;
  readonly reject: (error: IoTDBError) => void;
  readonly restartTimer: () => void;
}

/** These bytes are an empty line, at which an HTTP server answers and does not wait for more. */
const FIRST_SEQUENCE = 0x0d0a0d0a;

/** One socket, which carries one call at a time. Any failure ends it. */
export class Connection {
  readonly server: string;
  /** Resolves when the socket has closed. */
  readonly ended: Promise<void>;
  readonly #socket: Socket;
  readonly #frames: FrameSplitter;
  #sequence = FIRST_SEQUENCE;
  #pending: Pending | undefined;
  #failure: IoTDBError | undefined;

  constructor(address: Address, { tls, frameBytes }: ClientSettings) {
    this.server = address.name;
    this.#frames = new FrameSplitter(address.name, frameBytes);
    let markEnded: () => void;
    this.ended = new Promise((resolve) => (markEnded = resolve));
    this.#socket = openSocket(address, tls, {
      onData: (bytes) => {
        this.#receive(bytes);
      },
      onEnd: (error) => {
        this.end(this.#lost(error));
        markEnded();
      },
    });
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** `read` takes what it needs from the reply, whose field 0 is the result. */
  async call<Result>(
    method: string,
    args: Arguments,
    wait: Wait,
    read: (reply: Struct) => Result,
  ): Promise<Result> {
    const sequence = this.#sequence;
    this.#sequence = (sequence + 1) | 0;
    const frame = await this.#exchange(writeCall(method, sequence, args), wait);
    return this.reading(() => read(readReply(frame, method, sequence)));
  }

  /** Runs code that reads the server's bytes, and names the server in its `DataFault`. */
  reading<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (fault) {
      if (!(fault instanceof DataFault)) throw fault;
      const message = `The reply of IoTDB at ${this.server} cannot be read: ${fault.message}.`;
      const error = new IoTDBError("PROTOCOL", message);
      this.end(error);
      throw error;
    }
  }

  /** The call under way, and any later one, fails with `reason`. */
  end(reason: IoTDBError): void {
    this.#failure ??= reason;
    this.#socket.destroy();
    this.#pending?.reject(this.#failure);
  }

  async #exchange(request: Uint8Array, { timeout, signal }: Wait): Promise<Uint8Array> {
    const silence = watchSilence(timeout, () => {
      const message = `IoTDB at ${this.server} was silent for ${timeout} ms. If it is only busy, raise the time limit.`;
      this.end(new IoTDBError("TIMEOUT", message));
    });
    const stopWatching = onAbort(signal, () => {
      this.end(cancelled(signal));
    });
    try {
      if (this.#failure) throw this.#failure;
      return await new Promise((resolve, reject) => {
        this.#pending = { resolve, reject, restartTimer: silence.reset };
        this.#socket.write(request);
      });
    } finally {
      this.#pending = undefined;
      silence.stop();
      stopWatching();
    }
  }

  #receive(bytes: Uint8Array): void {
    try {
      const frame = this.#frames.add(bytes);
      if (!this.#pending) throw new IoTDBError("PROTOCOL", `${this.server} spoke unasked.`);
      if (frame) this.#pending.resolve(frame);
      else this.#pending.restartTimer();
    } catch (error) {
      this.end(error as IoTDBError);
    }
  }

  #lost(cause: Error | undefined): IoTDBError {
    // With several addresses for a host, only the code tells what happened.
    const reason = cause?.message.trim() || (cause as { code?: string } | undefined)?.code;
    const message = `The connection to IoTDB at ${this.server} ended: ${reason ?? "the server closed it"}.`;
    return new IoTDBError("CONNECTION_LOST", message, { cause });
  }
}
