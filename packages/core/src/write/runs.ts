// A series in a file must ascend in time. When a row comes after later ones have been written,
// the file so far is sealed as a run and another is begun. The runs are merged at the end.
import type { ByteSource } from "../storage/byte-source.js";
import type { Destination, Draft } from "../storage/target.js";
import type { FileFormat } from "../tsfile/encode/chunk-group.js";
import { FileWriter } from "../tsfile/encode/file-writer.js";
import { chunkGroupsOf, storedRowCount } from "./device-rows.js";
import type { SortedGroup } from "./row-buffer.js";

export interface Run {
  readonly draft: Draft;
  readonly file: FileWriter;
  /** For each group of rows, the last time in the run. */
  readonly lastTimes: Map<number, bigint>;
}

export class Runs {
  /** The rows in all runs, counted once each even if they went to several devices. */
  rows = 0;
  private readonly destination: Destination;
  private readonly format: FileFormat;
  private readonly drafts: Draft[] = [];
  private readonly sealed: ByteSource[] = [];
  private current: Run | undefined;

  constructor(destination: Destination, format: FileFormat) {
    this.destination = destination;
    this.format = format;
  }

  get bytesWritten(): number {
    const start = this.current?.file.byteLength ?? 0;
    return this.sealed.reduce((sum, { byteLength }) => sum + byteLength, start);
  }

  /** `isLast` says that no more rows of this group will follow. */
  async write(rows: SortedGroup, isLast: boolean): Promise<void> {
    const { group, times, start, end } = rows;
    const last = this.current?.lastTimes.get(group);
    if (last !== undefined && times.int64At(start) <= last) await this.seal();

    const run = await this.open();
    const isComplete = isLast && !run.lastTimes.has(group);
    for (const part of chunkGroupsOf(rows, this.format, isComplete)) await run.file.write(part);
    run.lastTimes.set(group, times.int64At(end - 1));
    this.rows += storedRowCount(rows, this.format);
  }

  /** The finished file, if there is only one run; else the runs, of which later names win. */
  async end(): Promise<Run | ByteSource[]> {
    if (this.sealed.length > 0) {
      await this.seal();
      return this.sealed;
    }
    const run = await this.open();
    await run.file.close();
    return run;
  }

  /** Removes every draft that has not been committed. */
  async discard(): Promise<void> {
    for (const draft of this.drafts) await draft.discard();
  }

  private async open(): Promise<Run> {
    if (!this.current) {
      const draft = await this.destination.begin();
      this.drafts.push(draft);
      const file = await FileWriter.open(draft, this.format);
      this.current = { draft, file, lastTimes: new Map() };
    }
    return this.current;
  }

  private async seal(): Promise<void> {
    const { draft, file } = await this.open();
    await file.close();
    const source = await draft.readBack();
    const number = String(this.sealed.length).padStart(8, "0");
    this.sealed.push({
      name: `run ${number} of ${this.destination.name}`,
      byteLength: source.byteLength,
      slice: (start, end) => source.slice(start, end),
    });
    this.current = undefined;
  }
}
