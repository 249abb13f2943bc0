// Files seen as one table of the tree model, whose schema takes the metadata of every series.
import { FILES_AT_ONCE, mapAhead } from "../../base/parallel.js";
import { type Device, deviceName } from "../../tsfile/metadata/model.js";
import type { TableForm } from "../read-options.js";
import type { Settings } from "../read-settings.js";
import { isWhollyDeleted } from "./deleted-times.js";
import type { Layout } from "./layout.js";
import type { OpenFile } from "./open-files.js";
import type { Pacer } from "./pacer.js";
import { Selection } from "./selection.js";
import { SeriesCatalog } from "./series-catalog.js";
import { readStoredDevices, type StoredDevice, type TableFile } from "./table-file.js";
import { treeLayout } from "./tree-layout.js";

/** Metadata is kept for the scan up to this many chunks. Beyond, it is read a second time. */
const KEPT_CHUNKS = 200_000;

export async function openTreeModel(
  source: string,
  opened: readonly OpenFile[],
  form: TableForm,
  settings: Settings,
  selection: Selection,
  pacer: Pacer,
): Promise<{ layout: Layout; files: TableFile[] }> {
  const catalog = new SeriesCatalog();
  const files: TableFile[] = [];
  let chunks = 0;
  const readAll = async (open: OpenFile): Promise<[OpenFile, StoredDevice[]]> => [
    open,
    await readStoredDevices(open, await selectDevices(open, selection), undefined),
  ];
  for await (const [open, devices] of mapAhead(opened, FILES_AT_ONCE, readAll)) {
    for (const { device, series: all, deletions } of devices) {
      const selected = all.filter(
        ({ name, role }) => role !== "time" && selection.measurements.has(name),
      );
      catalog.add(open.data.name, deviceName(device), selected, (series) =>
        isWhollyDeleted(series, deletions),
      );
      for (const series of all) chunks += series.chunks.length;
    }
    const isKept = chunks <= KEPT_CHUNKS || opened.length === 1;
    files.push(treeModelFile(open, selection, isKept ? devices : undefined));
    if (pacer.isDue) await pacer.pause(0, 0);
  }
  selection.devices.warnOfUnmatched(source);
  // Without a device, no measurement has been seen.
  if (chunks > 0 || !settings.devices) selection.measurements.warnOfUnmatched(source);

  return { layout: treeLayout(form, catalog, source, settings), files };
}

async function selectDevices({ file }: OpenFile, { devices }: Selection): Promise<Device[]> {
  return (await file.listDevices(undefined)).filter((device) => devices.has(deviceName(device)));
}

export function treeModelFile(
  open: OpenFile,
  selection: Selection,
  kept?: readonly StoredDevice[],
): TableFile {
  const known = kept && new Map(kept.map((stored) => [stored.device, stored]));
  const owner: TableFile = {
    ...open,
    async listDevices() {
      const devices = known ? [...known.keys()] : await selectDevices(open, selection);
      return devices.map((device) => ({ owner, device, stored: device, path: deviceName(device) }));
    },
    async readDevices(listed) {
      const devices = listed.map(({ stored }) => stored);
      if (known) return devices.flatMap((device) => known.get(device) ?? []);
      return readStoredDevices(open, devices, undefined);
    },
  };
  return owner;
}
