import type { Device } from "../../tsfile/metadata/model.js";
import type { StoredDevice } from "../plan/plan-stream.js";
import type { OpenFile } from "./open-files.js";
import type { Query } from "./query.js";

/** The files that make up a table, in either model. */
export interface TableFiles {
  readonly query: Query;
  readonly files: readonly TableFile[];
  /** The order of devices; 0 for the same device. */
  readonly compare: (a: ListedDevice, b: ListedDevice) => number;
  readonly onAllListed?: () => void;
}

/** A file as a part of one table. */
export interface TableFile extends OpenFile {
  /** Its devices that are selected, in no set order. Some that fail the filter may be left out. */
  listDevices(): Promise<ListedDevice[]>;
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
    deletions: deletions?.of(device, table) ?? [],
  }));
}
