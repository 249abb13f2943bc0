import { FALSE } from "../filter/condition.js";
import { chooseForm, chooseTable, type Contents } from "../forms/choose-form.js";
import { compareNames } from "../forms/layout.js";
import { selectionOf, warnOfUnmatched } from "../forms/selection.js";
import { SeriesCatalog } from "../forms/series-catalog.js";
import { compareByTags, tableLayout } from "../forms/table-layout.js";
import { treeLayout } from "../forms/tree-layout.js";
import { type Device, deviceName, type TsFile } from "../metadata/model.js";
import type { TableForm } from "../options/read-options.js";
import type { Settings } from "../options/settings.js";
import type { StoredDevice } from "../plan/plan-stream.js";
import { bindQuery, conditionFor, type Query, tagHintOf } from "../plan/query.js";

/** A file seen as a table. */
export interface OpenTable {
  readonly query: Query;
  /** The devices that can have matching rows, in the table's order. */
  listDevices(): Promise<Device[]>;
  readDevices(devices: readonly Device[]): Promise<StoredDevice[]>;
}

/** Reads as much metadata as the schema needs: a table's is in the footer, a tree's is not. */
export async function openTable(file: TsFile, settings: Settings): Promise<OpenTable> {
  const contents: Contents = {
    name: file.input.name,
    tables: [...file.tables.keys()],
    hasTreeDevices: file.hasTreeDevices,
  };
  const form = chooseForm(contents, settings);
  if (form === "table") return openTableModel(file, chooseTable(contents, settings), settings);
  if (settings.form === undefined && contents.tables.length > 0) {
    settings.warn(
      "TABLES_NOT_READ",
      `${contents.name} holds tables beside its tree data: ${contents.tables.join(", ")}. ` +
        "Read one with `table`.",
    );
  }
  return openTreeModel(file, form, settings);
}

function openTableModel(file: TsFile, table: string, settings: Settings): OpenTable {
  const { name } = file.input;
  const schema = file.tables.get(table) ?? { name: table, columns: [] };
  const query = bindQuery(tableLayout(schema, name, settings), name, settings);
  return {
    query,
    async listDevices() {
      let devices = await file.listDevices(table, settings.devices ? undefined : tagHintOf(query));
      if (settings.devices) devices = selectTableDevices(devices, name, settings);
      return devices.filter((device) => conditionFor(query, device) !== FALSE).sort(compareByTags);
    },
    async readDevices(devices) {
      const series = await file.readSeries(devices);
      return devices.map((device, i) => ({ file, device, series: series[i] }));
    },
  };
}

/** A table's device is named by its tags joined with dots, with or without the table's name. */
function selectTableDevices(all: readonly Device[], source: string, settings: Settings): Device[] {
  const { hasDevice } = selectionOf(settings);
  const namesOf = (device: Device): string[] => [
    deviceName(device),
    deviceName({ ...device, segments: device.segments.slice(1) }),
  ];
  const devices = all.filter((device) => namesOf(device).some(hasDevice));
  warnOfUnmatched("devices", devices.flatMap(namesOf), source, settings);
  return devices;
}

async function openTreeModel(
  file: TsFile,
  form: TableForm,
  settings: Settings,
): Promise<OpenTable> {
  const source = file.input.name;
  const { hasDevice, hasMeasurement } = selectionOf(settings);
  const named = (await file.listDevices(undefined))
    .map((device) => ({ device, name: deviceName(device) }))
    .filter(({ name }) => hasDevice(name))
    .sort((a, b) => compareNames(a.name, b.name));
  const allSeries = await file.readSeries(named.map(({ device }) => device));

  const catalog = new SeriesCatalog();
  const stored = new Map<Device, StoredDevice>();
  named.forEach(({ device, name }, i) => {
    const series = allSeries[i];
    catalog.add(
      source,
      name,
      series.filter((one) => hasMeasurement(one.name)),
    );
    stored.set(device, { file, device, series });
  });
  warnOfUnmatched("devices", [...catalog.devices.keys()], source, settings);
  warnOfUnmatched("measurements", [...catalog.measurements.keys()], source, settings);

  const query = bindQuery(treeLayout(form, catalog, source, settings), source, settings);
  return {
    query,
    listDevices: () =>
      Promise.resolve([...stored.keys()].filter((device) => conditionFor(query, device) !== FALSE)),
    readDevices: (devices) =>
      Promise.resolve(devices.flatMap((device) => stored.get(device) ?? [])),
  };
}
