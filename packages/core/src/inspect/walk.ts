import { openTsFile } from "../metadata/open-tsfile.js";
import { compareNames } from "../forms/layout.js";
import { compareByTags } from "../forms/table-layout.js";
import { deviceName, type TsFile } from "../metadata/model.js";
import type { Settings } from "../options/settings.js";
import type { StoredDevice } from "../plan/plan-stream.js";
import type { Source } from "../source/byte-source.js";
import { Input, type ReadContext } from "../source/input.js";
import { openSource } from "../source/open.js";

const DEVICES_AT_ONCE = 1024;

export interface WalkedDevice extends StoredDevice {
  readonly table: string | undefined;
  /** The share of the file's devices that came before this one. */
  readonly fraction: number;
}

export async function withTsFile<Result>(
  source: Source,
  settings: Settings,
  context: ReadContext,
  use: (file: TsFile) => Promise<Result>,
): Promise<Result> {
  const input = new Input(openSource(source), context);
  try {
    return await use(await openTsFile(input, settings));
  } finally {
    input.close();
  }
}

/** Every device of a file, of both models, with its series. */
export async function* walkDevices(file: TsFile): AsyncGenerator<WalkedDevice> {
  const tree = await file.listDevices(undefined);
  tree.sort((a, b) => compareNames(deviceName(a), deviceName(b)));
  const all = tree.map((device) => ({ device, table: undefined as string | undefined }));
  for (const table of [...file.tables.keys()].sort()) {
    const devices = await file.listDevices(table);
    for (const device of devices.sort(compareByTags)) all.push({ device, table });
  }
  for (let start = 0; start < all.length; start += DEVICES_AT_ONCE) {
    const some = all.slice(start, start + DEVICES_AT_ONCE);
    const series = await file.readSeries(some.map(({ device }) => device));
    for (const [i, entry] of some.entries()) {
      yield { ...entry, file, series: series[i], fraction: (start + i) / all.length };
    }
  }
}
