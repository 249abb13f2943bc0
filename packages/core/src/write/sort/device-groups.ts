import type { Schema } from "apache-arrow";
import { areEqual } from "#platform";
import { invalidCell } from "../../columns/arrow/cell-fault.js";
import { type BatchSlice, readColumn } from "../../columns/arrow/from-batches.js";
import { LabelCodes } from "../../columns/arrow/from-labels.js";
import { PairCodes } from "../../columns/pair-codes.js";
import { LabelFault, type ColumnMapping, type MappedDevice } from "../mapping/column-mapping.js";

/** Sorts rows into groups by their labels. A group is one device, or in the wide form all. */
export class DeviceGroups {
  /** The devices of each group. */
  readonly devices: (readonly MappedDevice[])[] = [];
  private readonly mapping: ColumnMapping;
  private readonly labels: { index: number; codes: LabelCodes; pairs: PairCodes }[];
  /** Two spellings of the labels may name one device. */
  private readonly groupOfSpelling: number[] = [];
  private readonly groupOfPath = new Map<string, number>();

  constructor(mapping: ColumnMapping, { fields }: Schema) {
    this.mapping = mapping;
    this.labels = mapping.labels.map((index) => ({
      index,
      codes: new LabelCodes(fields[index]),
      pairs: new PairCodes(),
    }));
  }

  /** Calls `take` for the first row, those that are marked, and those where the labels change. */
  forEachSpan(
    slice: BatchSlice,
    isStart: Uint8Array,
    take: (row: number, group: number) => void,
  ): void {
    const columns = this.labels.map(({ index, codes }) =>
      readColumn(slice, index, (data) => codes.codesOf(data)),
    );
    for (const codes of columns) markChanges(codes, isStart);

    const known = this.groupOfSpelling;
    for (let row = 0; row >= 0; row = isStart.indexOf(1, row + 1)) {
      let spelling = 0;
      for (let i = 0; i < columns.length; i++) {
        spelling = this.labels[i].pairs.codeOf(spelling, columns[i][row]);
      }
      if (spelling === known.length) known.push(this.groupOf(slice, row, columns));
      take(row, known[spelling]);
    }
  }

  private groupOf(slice: BatchSlice, row: number, columns: readonly Int32Array[]): number {
    const labels = this.labels.map(({ codes }, i) => codes.texts[columns[i][row]]);
    let devices: MappedDevice[];
    try {
      devices = this.mapping.devicesOf(labels);
    } catch (fault) {
      if (!(fault instanceof LabelFault)) throw fault;
      const { name } = slice.schema.fields[this.labels[fault.label].index];
      throw invalidCell(name, slice.firstRow + row, fault.message);
    }

    const key = JSON.stringify(devices[0].path);
    let group = this.groupOfPath.get(key);
    if (group === undefined) this.groupOfPath.set(key, (group = this.devices.push(devices) - 1));
    return group;
  }
}

/** Labels mostly stay the same for long, and a block of them is compared much faster at once. */
const BLOCK_ROWS = 4096;

function markChanges(codes: Int32Array, marks: Uint8Array): void {
  for (let start = 1; start < codes.length; start += BLOCK_ROWS) {
    const end = Math.min(start + BLOCK_ROWS, codes.length);
    if (areEqual(codes.subarray(start, end), codes.subarray(start - 1, end - 1))) continue;
    for (let row = start; row < end; row++) {
      if (codes[row] !== codes[row - 1]) marks[row] = 1;
    }
  }
}
