import type { Address, Socket, SocketEvents, TlsOptions } from "../base/socket.js";
import type { Thread, ThreadEvents } from "../base/thread.js";

export { setImmediate as nextTurn } from "node:timers/promises";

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

/** The socket never keeps Node alive: a call that waits has a timer for that. */
export function openSocket(
  { host, port }: Address,
  tls: TlsOptions | undefined,
  events: SocketEvents,
): Socket {
  // Loaded on demand, so that reading a file does not wait for them.
  const net = process.getBuiltinModule("node:net");
  const servername = tls?.servername ?? (net.isIP(host) ? undefined : host);
  const ca = tls?.ca === undefined ? undefined : Buffer.from(tls.ca);
  const socket = tls
    ? process.getBuiltinModule("node:tls").connect({ host, port, servername, ca })
    : net.connect({ host, port });

  let failure: Error | undefined;
  socket.on("error", (error: Error) => (failure ??= error));
  socket.on("data", (bytes: Uint8Array) => {
    events.onData(bytes);
  });
  socket.on("close", () => {
    events.onEnd(failure);
  });
  return socket.setNoDelay().setKeepAlive(true, 60_000).unref();
}

export function coreCount(): number {
  return process.getBuiltinModule("node:os").availableParallelism();
}

/** Undefined in a bundle, which has left the worker's script behind. */
export function startThread(events: ThreadEvents): Thread | undefined {
  try {
    const script = new URL("../read/tasks/worker.js", import.meta.url);
    if (!process.getBuiltinModule("node:fs").existsSync(script)) return undefined;
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    // The host's flags, such as --input-type or a loader, are not meant for this script.
    const worker = new Worker(script, { execArgv: [] });
    let failure: Error | undefined;
    worker.on("message", events.onMessage);
    worker.on("error", (error) => (failure = error));
    worker.on("exit", () => {
      events.onExit(failure);
    });
    worker.unref();
    return worker;
  } catch {
    // Node's permission model can forbid workers.
    return undefined;
  }
}

/** In a worker, listens to the thread that started it. Returns the way to answer. */
export function serveParent(onMessage: (message: unknown) => void): Thread["postMessage"] {
  const { parentPort } = process.getBuiltinModule("node:worker_threads");
  parentPort?.on("message", onMessage);
  return (message, transfer) => parentPort?.postMessage(message, transfer);
}
