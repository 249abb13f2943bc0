// A part is some of a table's rows, which another process reads with the same source and options.
import type { TimeRange } from "../../base/time/ranges.js";
import { hashOf } from "../../storage/stamps.js";
import type { DataFile } from "../files/dataset.js";
import type { Layout } from "../table/layout.js";
import type { OpenFile } from "../table/open-files.js";

/** The end of a file has its index, and in all but the widest, the statistics of some series. */
const FINGERPRINT_BYTES = 32 * 1024;

export interface Part {
  /** A digest of the whole table's columns. */
  readonly layout: number;
  /** The fingerprint and the stamp of each of its files, by the file's key. */
  readonly files: readonly (readonly [key: string, fingerprint: string, stamp?: string])[];
  /** Positions among the subjects of these files, up to but not including the second. */
  readonly subjects?: readonly [number, number];
  readonly range?: TimeRange;
}

/** The key of a part among read options. */
export const PART = Symbol("part");

export interface WithPart {
  readonly [PART]?: Part | undefined;
}

/** A list may give a file twice, so names are numbered. */
export function fileKeys(files: readonly DataFile[]): Map<DataFile, string> {
  const counts = new Map<string, number>();
  const entries = files.map((file): [DataFile, string] => {
    const count = (counts.get(file.name) ?? 0) + 1;
    counts.set(file.name, count);
    return [file, `${count}:${file.name}`];
  });
  return new Map(entries);
}

export function digestOf({ form, table, columns }: Layout): number {
  const described = columns.map(({ name, type, labelOf }) => [name, type, !labelOf]);
  return hashOf(new TextEncoder().encode(JSON.stringify([form, table, described])));
}

/**
 * Stands for a file's size, its end and its deletions. A time of change would not do, because
 * each machine may have a copy of its own.
 */
export async function fingerprintOf({ data, file: { input } }: OpenFile): Promise<string> {
  const start = Math.max(0, input.size - FINGERPRINT_BYTES);
  const end = (await input.read(start, input.size)).slice(start, input.size);
  const mods = await data.readMods();
  return [input.size, hashOf(end), ...mods.map(({ bytes }) => hashOf(bytes))].join();
}
