// Files seen as one table of the table model, whose schema is in their footers.
import { MAX_TIME, MIN_TIME } from "../../base/time/ranges.js";
import {
  type Device,
  deviceName,
  type TableSchema,
  type TagHint,
} from "../../tsfile/metadata/model.js";
import type { Dataset } from "../files/dataset.js";
import type { Settings } from "../read-settings.js";
import type { OpenFile } from "./open-files.js";
import { bindQuery, tagHintOf } from "./query.js";
import { Selection } from "./selection.js";
import { readStoredDevices, type TableFile, type TableFiles } from "./table-file.js";
import { compareByTags, tableLayout } from "./table-layout.js";
import { tagPositions, unionOfTables } from "./table-union.js";

/** A file that declares the table. */
export interface Holder {
  readonly open: OpenFile;
  readonly schema: TableSchema;
}

/**
 * The files of each table. Tables of one name in several IoTDB databases are kept apart, as
 * `database.table`. The `wanted` table may always be spelt that way.
 */
export function tablesOf(files: readonly OpenFile[], wanted?: string): Map<string, Holder[]> {
  const databases = new Map<string, Set<string | undefined>>();
  for (const { file, data } of files) {
    for (const name of file.tables.keys()) {
      databases.set(name, (databases.get(name) ?? new Set<undefined>()).add(data.database));
    }
  }
  const tables = new Map<string, Holder[]>();
  for (const open of files) {
    const { database } = open.data;
    for (const [name, schema] of open.file.tables) {
      const isShared = database !== undefined && (databases.get(name)?.size ?? 0) > 1;
      const fullName = database === undefined ? name : `${database}.${name}`;
      const key = isShared || fullName === wanted ? fullName : name;
      const holders = tables.get(key) ?? [];
      holders.push({ open, schema });
      tables.set(key, holders);
    }
  }
  return tables;
}

export function openTableModel(
  dataset: Dataset,
  holders: readonly Holder[],
  settings: Settings,
): TableFiles {
  const { name } = holders[0].schema;
  const { devices: wanted, measurements } = new Selection(settings);
  const columns = unionOfTables(
    holders.map((holder) => ({ file: holder.open.data.name, schema: withoutDropped(holder) })),
    (field) => measurements.has(field),
  );
  measurements.warnOfUnmatched(dataset.name);
  const declared = holders.flatMap(({ schema }) => schema.columns.map((column) => column.name));
  const layout = tableLayout({ name, columns }, declared, dataset.name, settings);
  const query = bindQuery(layout, dataset, settings);
  const hint = settings.devices ? undefined : tagHintOf(query);
  // Both names are asked for, since each may be what another pattern matches.
  const isSelected = (device: Device): boolean =>
    namesOf(device).filter((one) => wanted.has(one)).length > 0;
  const files = holders.map(({ open, schema }): TableFile => {
    const positions = tagPositions(columns, schema);
    const owner: TableFile = {
      ...open,
      async listDevices() {
        const all = await open.file.listDevices(name, hint && rearrangeHint(hint, positions));
        const listed = all.map((stored) => ({
          owner,
          stored,
          device: rearrange(stored, positions),
        }));
        return settings.devices ? listed.filter(({ device }) => isSelected(device)) : listed;
      },
      readDevices: (devices) =>
        readStoredDevices(
          open,
          devices.map(({ stored }) => stored),
          name,
        ),
    };
    return owner;
  });
  return {
    query,
    files,
    compare: (a, b) => compareByTags(a.device, b.device),
    onAllListed: () => {
      wanted.warnOfUnmatched(dataset.name);
    },
  };
}

/** IoTDB drops a column by deleting it for all time; old footers go on listing it. */
function withoutDropped({ open, schema }: Holder): TableSchema {
  const drops = (
    open.deletions?.of({ segments: [schema.name], start: 0, end: 0 }, schema.name) ?? []
  ).filter(({ start, end }) => start === MIN_TIME && end === MAX_TIME);
  const columns = schema.columns.filter(
    ({ name, category }) => category === "TAG" || !drops.some(({ covers }) => covers?.(name)),
  );
  return { ...schema, columns };
}

/** A table's device is named by its tags joined with dots, with or without the table's name. */
function namesOf(device: Device): string[] {
  return [deviceName({ ...device, segments: device.segments.slice(1) }), deviceName(device)];
}

function rearrange(device: Device, positions: readonly number[] | undefined): Device {
  if (!positions) return device;
  const tags = positions.map((own) => (own < 0 ? null : (device.segments[own + 1] ?? null)));
  while (tags.at(-1) === null) tags.pop();
  return { ...device, segments: [device.segments[0], ...tags] };
}

function rearrangeHint(hint: TagHint, positions: readonly number[] | undefined): TagHint {
  if (!positions) return hint;
  return positions.map((_, own) => hint[positions.indexOf(own)]);
}
