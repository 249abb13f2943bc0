import { compareNames } from "../base/lists.js";
import {
  compareByTags,
  type Device,
  deviceName,
  type Series,
  type TsFile,
} from "../tsfile/metadata/model.js";

const DEVICES_AT_ONCE = 1024;

export interface WalkedDevice {
  readonly file: TsFile;
  readonly device: Device;
  readonly series: readonly Series[];
  readonly table: string | undefined;
  /** The fraction of the file's devices that came before this one, for reports of progress. */
  readonly fraction: number;
}

/** Every device of a file, of both models, with its series. */
export async function* walkDevices(file: TsFile): AsyncGenerator<WalkedDevice> {
  const tree = await file.listDevices(undefined);
  tree.toSorted((a, b) => compareNames(deviceName(a), deviceName(b)));
  const all = tree.map((device) => ({ device, table: undefined as string | undefined }));
  for (const table of [...file.tables.keys()].toSorted()) {
    const devices = await file.listDevices(table);
    for (const device of devices.toSorted(compareByTags)) all.push({ device, table });
  }
  for (let start = 0; start < all.length; start += DEVICES_AT_ONCE) {
    const some = all.slice(start, start + DEVICES_AT_ONCE);
    const series = await file.readSeries(some.map(({ device }) => device));
    for (const [i, entry] of some.entries()) {
      yield { ...entry, file, series: series[i], fraction: (start + i) / all.length };
    }
  }
}
