// A series in a file must ascend in time. When a row comes after later ones have been written,
// the file so far is sealed and another is begun. They are merged at the end, as in a merge sort.
import type { ByteSource } from "../../storage/byte-source.js";
import type { Destination, Draft } from "../../storage/target.js";
import type { FileFormat } from "../../tsfile/encode/chunk-group.js";
import { FileWriter } from "../../tsfile/encode/file-writer.js";
import type { SortedGroup } from "../sort/row-buffer.js";
import { chunkGroupsOf, storedRowCount } from "./chunk-groups.js";

export interface SortedFile {
  readonly draft: Draft;
  readonly writer: FileWriter;
  /** For each group of rows, the last time in the file. */
  readonly lastTimes: Map<number, bigint>;
}

export class SortedFiles {
  /** The rows in all files, counted once each even if they went to several devices. */
  rows = 0;
  private readonly destination: Destination;
  private readonly format: FileFormat;
  private readonly drafts: Draft[] = [];
  private readonly sealed: ByteSource[] = [];
  private current: SortedFile | undefined;

  constructor(destination: Destination, format: FileFormat) {
    this.destination = destination;
    this.format = format;
  }

  get bytesWritten(): number {
    const start = this.current?.writer.byteLength ?? 0;
    return this.sealed.reduce((sum, { byteLength }) => sum + byteLength, start);
  }

  /** `isLast` says that no more rows of this group will follow. */
  async write(rows: SortedGroup, isLast: boolean): Promise<void> {
    const { group, times, start, end } = rows;
    const last = this.current?.lastTimes.get(group);
    if (last !== undefined && times.int64At(start) <= last) await this.seal();

    const file = await this.open();
    const isComplete = isLast && !file.lastTimes.has(group);
    for (const part of chunkGroupsOf(rows, this.format, isComplete)) await file.writer.write(part);
    file.lastTimes.set(group, times.int64At(end - 1));
    this.rows += storedRowCount(rows, this.format);
  }

  /**
   * The finished file, if there is only one. Otherwise all, named so that later ones win a merge.
   */
  async end(): Promise<SortedFile | ByteSource[]> {
    if (this.sealed.length > 0) {
      await this.seal();
      return this.sealed;
    }
    const file = await this.open();
    await file.writer.close();
    return file;
  }

  /** Removes every draft that has not been committed. */
  async discard(): Promise<void> {
    for (const draft of this.drafts) await draft.discard();
  }

  private async open(): Promise<SortedFile> {
    if (!this.current) {
      const draft = await this.destination.begin();
      this.drafts.push(draft);
      const writer = await FileWriter.open(draft, this.format);
      this.current = { draft, writer, lastTimes: new Map() };
    }
    return this.current;
  }

  private async seal(): Promise<void> {
    const { draft, writer } = await this.open();
    await writer.close();
    const source = await draft.readBack();
    const number = String(this.sealed.length).padStart(8, "0");
    this.sealed.push({
      name: `temporary file ${number} of ${this.destination.name}`,
      byteLength: source.byteLength,
      slice: (start, end) => source.slice(start, end),
    });
    this.current = undefined;
  }
}
