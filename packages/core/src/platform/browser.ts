import { TsFileError } from "../base/errors.js";
import type { Location } from "../read/files/storage.js";
import type { HadoopSetup } from "../storage/hdfs/hadoop-setup.js";
import type { Place } from "../storage/store.js";

export { sendHttp } from "../storage/http/fetch-transport.js";

export function locateLocal(path: string): Location {
  throw new TsFileError(
    "UNSUPPORTED",
    `A browser cannot open the path ${path}. Pass a full URL, a File, a Blob or a Uint8Array.`,
  );
}

export function localPlace(path: string): Place {
  throw new TsFileError(
    "UNSUPPORTED",
    `A browser cannot write to the path ${path}. Pass null as the target to get the file's bytes.`,
  );
}

export function startUpload(): Promise<never> {
  const message =
    "A browser cannot write to HDFS. Pass null as the target to get the file's bytes.";
  return Promise.reject(new TsFileError("UNSUPPORTED", message));
}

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

export function hadoopSetup(): HadoopSetup {
  return { variables: {}, accountName: undefined, siteFiles: () => [] };
}
