// Files seen as one table of the table model, whose schema is in their footers.
import { MAX_TIME, MIN_TIME } from "../../base/time/ranges.js";
import {
  type Device,
  deviceName,
  type TableSchema,
  type TagHint,
} from "../../tsfile/metadata/model.js";
import type { Layout } from "./layout.js";
import type { OpenFile } from "./open-files.js";
import { Selection } from "./selection.js";
import { type ListedDevice, readStoredDevices, type TableFile } from "./table-file.js";
import { tableLayout } from "./table-layout.js";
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
  source: string,
  holders: readonly Holder[],
  selection: Selection,
): { layout: Layout; files: TableFile[] } {
  const { name } = holders[0].schema;
  const columns = unionOfTables(
    holders.map((holder) => ({ file: holder.open.data.name, schema: withoutDropped(holder) })),
    (field) => selection.measurements.has(field),
  );
  selection.measurements.warnOfUnmatched(source);
  const declared = new Set<string>();
  for (const { schema } of holders) for (const column of schema.columns) declared.add(column.name);
  const layout = tableLayout({ name, columns }, declared, source);
  return { layout, files: holders.map(({ open }) => tableModelFile(open, layout, selection)) };
}

export function tableModelFile(open: OpenFile, layout: Layout, { devices }: Selection): TableFile {
  const { data, file, deletions } = open;
  const { table = "", columns } = layout;
  // Both names are asked for, since each may be what another pattern matches.
  const isSelected = ({ device }: ListedDevice): boolean =>
    namesOf(device).filter((name) => devices.has(name)).length > 0;
  const tagOrder = (): number[] | undefined => {
    const tags = columns.filter(({ label }) => label?.kind === "tag").map(({ name }) => name);
    const schema = file.tables.get(table);
    return schema && tagPositions(tags, schema);
  };
  const owner: TableFile = {
    data,
    file,
    deletions,
    async sortedDevices() {
      if (!devices.hasAll || !file.hasCachedIndex || tagOrder()) return undefined;
      return file.listDevices(table);
    },
    async listDevices(hint) {
      const positions = tagOrder();
      const all = await file.listDevices(
        table,
        hint && devices.hasAll ? rearrangeHint(hint, positions) : undefined,
      );
      const listed = all.map((stored) => ({ owner, stored, device: rearrange(stored, positions) }));
      return devices.hasAll ? listed : listed.filter(isSelected);
    },
    readDevices: (listed) =>
      readStoredDevices(
        open,
        listed.map(({ stored }) => stored),
        table,
      ),
  };
  return owner;
}

/** IoTDB drops a column by deleting it for all time; old footers go on listing it. */
function withoutDropped({ open, schema }: Holder): TableSchema {
  if (!open.deletions) return schema;
  const drops = open.deletions
    .of({ segments: [schema.name], start: 0, end: 0 }, schema.name)
    .filter(({ start, end }) => start === MIN_TIME && end === MAX_TIME);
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
  return { segments: [device.segments[0], ...tags], start: device.start, end: device.end };
}

function rearrangeHint(hint: TagHint, positions: readonly number[] | undefined): TagHint {
  if (!positions) return hint;
  return positions.map((_, own) => hint[positions.indexOf(own)]);
}
