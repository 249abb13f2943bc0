// The index that a recovered file has lost, rebuilt in memory.
import { compareNames } from "../../base/lists.js";
import type { StoredType } from "../../base/types.js";
import { gatherSeries, type LooseChunk, widerType } from "../metadata/gather-series.js";
import {
  type Device,
  isTreeName,
  type TableColumn,
  type TableSchema,
  type TsFile,
} from "../metadata/model.js";
import type { FormatVersion } from "../types.js";
import type { FoundGroup } from "./scan-groups.js";

export type Index = Pick<TsFile, "tables" | "hasTreeDevices" | "listDevices" | "readSeries">;

export class IndexBuilder {
  private readonly devices = new Map<string, Device>();
  /** Each device's chunks. A device's `start` is its position here. */
  private readonly chunks: LooseChunk[][] = [];

  add(group: FoundGroup): void {
    const segments = group.segments.slice(0, group.segments.findLastIndex(isPresent) + 1);
    const key = JSON.stringify(segments);
    let device = this.devices.get(key);
    if (!device) {
      device = { segments, start: this.chunks.length, end: this.chunks.length + 1 };
      this.devices.set(key, device);
      this.chunks.push([]);
    }
    for (const { name, role, offset, header, statistics } of group.chunks) {
      this.chunks[device.start].push({ name, type: header.type, role, offset, statistics });
    }
  }

  /** `schemas` are those of the footer, if it could be read. */
  finish(version: FormatVersion, schemas: TsFile["tables"] | undefined): Index {
    const devices = [...this.devices.values()];
    const tables =
      schemas ?? (version === 4 ? this.guessTables(devices) : new Map<string, never>());
    const tableOf = ({ segments: [name] }: Device): string | undefined =>
      name !== null && tables.has(name) ? name : undefined;
    return {
      tables,
      hasTreeDevices: devices.some((device) => tableOf(device) === undefined),
      listDevices: (table) => Promise.resolve(devices.filter((item) => tableOf(item) === table)),
      readSeries: (wanted) =>
        Promise.resolve(wanted.map(({ start }) => gatherSeries(this.chunks[start]))),
    };
  }

  private guessTables(devices: readonly Device[]): Map<string, TableSchema> {
    const byName = new Map<string, Device[]>();
    for (const device of devices) {
      const [name] = device.segments;
      if (!name || isTreeName(name)) continue;
      const members = byName.get(name);
      if (members) members.push(device);
      else byName.set(name, [device]);
    }

    const tables = new Map<string, TableSchema>();
    for (const [name, members] of byName) {
      const chunks = members.flatMap(({ start }) => this.chunks[start]);
      // Tables are always aligned, so this is a tree whose paths do not start with root.
      if (chunks.some(({ role }) => role === "plain")) continue;
      tables.set(name, { name, columns: guessColumns(members, chunks), isGuessed: true });
    }
    return tables;
  }
}

function guessColumns(devices: readonly Device[], chunks: readonly LooseChunk[]): TableColumn[] {
  const types = new Map<string, StoredType>();
  for (const { name, type, role } of chunks) {
    if (role === "value") types.set(name, widerType(types.get(name) ?? type, type));
  }
  const fields = [...types]
    .sort(([a], [b]) => compareNames(a, b))
    .map(([name, type]): TableColumn => ({ name, type, category: "FIELD" }));

  const taken = new Set(fields.map(({ name }) => name.toLowerCase()));
  const length = devices.reduce((most, { segments }) => Math.max(most, segments.length - 1), 0);
  const tags = Array.from({ length }, (_, i): TableColumn => {
    let name = `tag${i + 1}`;
    while (taken.has(name)) name += "_";
    return { name, type: "STRING", category: "TAG" };
  });
  return [...tags, ...fields];
}

function isPresent(segment: string | null): boolean {
  return segment !== null;
}
