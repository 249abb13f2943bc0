import { TsFileError } from "../base/errors.js";

export function openSocket(): never {
  throw new TsFileError("UNSUPPORTED", "A browser cannot connect to IoTDB's client port.");
}

/** Lets the page handle events. Unlike a timer, a message is not delayed in a hidden tab. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export function allocate(size: number): Uint8Array {
  return new Uint8Array(size);
}

export function areEqual(left: Int32Array, right: Int32Array): boolean {
  for (let i = 0; i < left.length; i++) {
    if (left[i] !== right[i]) return false;
  }
  return true;
}

export function coreCount(): number {
  return 1;
}

export function startThread(): undefined {
  // A browser reads on the calling thread.
}

export function serveParent(): never {
  throw new TsFileError("UNSUPPORTED", "A browser has no worker threads for reading.");
}
