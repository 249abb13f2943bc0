import { compareNames } from "../../base/lists.js";
import { LOCAL_READ_COST } from "../../storage/input.js";
import {
  compareByTags,
  type Device,
  type Series,
  type TagHint,
  type TsFile,
} from "../../tsfile/metadata/model.js";
import type { Deletion } from "../../tsfile/mods/deletions.js";
import type { OpenFile } from "./open-files.js";

/** A file as a part of one table. */
export interface TableFile extends OpenFile {
  /** Its devices that are selected, in no set order. Some that fail the filter may be left out. */
  listDevices(hint?: TagHint): Promise<ListedDevice[]>;
  /** All its devices in the table's order, if the cached index has them just so. */
  sortedDevices?(): Promise<readonly Device[] | undefined>;
  readDevices(devices: readonly ListedDevice[]): Promise<StoredDevice[]>;
}

export interface ListedDevice {
  readonly owner: TableFile;
  /** With its tags in the table's order, which may not be the file's. */
  readonly device: Device;
  readonly stored: Device;
  /** A tree device's path, by which it sorts. */
  readonly path?: string;
}

const NO_DELETIONS: readonly Deletion[] = [];

/** The order of a table's devices; 0 for the same device. */
export function compareDevices(a: ListedDevice, b: ListedDevice): number {
  // A cached index is sorted already, unless the file has its tags in another order than the table.
  if (a.owner === b.owner && a.device.position !== undefined && a.path === undefined) {
    return a.device.position - (b.device.position ?? 0);
  }
  if (a.path === undefined) return compareByTags(a.device, b.device);
  return compareNames(a.path, b.path ?? null);
}

export async function readStoredDevices(
  { file, deletions }: OpenFile,
  devices: readonly Device[],
  table: string | undefined,
): Promise<StoredDevice[]> {
  const series = await file.readSeries(devices);
  return devices.map((device, i) => ({
    file,
    device,
    series: series[i],
    deletions: deletions?.of(device, table) ?? NO_DELETIONS,
  }));
}

/** A device as one file holds it. */
export interface StoredDevice {
  readonly file: TsFile;
  readonly device: Device;
  readonly series: readonly Series[];
  readonly deletions: readonly Deletion[];
}

export function isRemote(files: readonly TableFile[]): boolean {
  return files.some(({ file }) => file.input.readCost > LOCAL_READ_COST);
}
