import type { Schema } from "apache-arrow";
import { invalidCell } from "../arrow/cell-fault.js";
import { LabelCodes } from "../arrow/from-labels.js";
import { PairCodes } from "./pair-codes.js";
import { type Piece, readColumn } from "./pieces.js";
import { LabelFault, type Shape, type ShapeDevice } from "./shape.js";

/** Sorts rows into groups by their labels. A group is one device, or in the wide form all. */
export class RowGroups {
  /** The devices of each group. */
  readonly devices: (readonly ShapeDevice[])[] = [];
  private readonly shape: Shape;
  private readonly labels: { index: number; codes: LabelCodes; pairs: PairCodes }[];
  /** Two spellings of the labels may name one device. */
  private readonly groupOfSpelling: number[] = [];
  private readonly groupOfPath = new Map<string, number>();

  constructor(shape: Shape, { fields }: Schema) {
    this.shape = shape;
    this.labels = shape.labels.map((index) => ({
      index,
      codes: new LabelCodes(fields[index]),
      pairs: new PairCodes(),
    }));
  }

  /** Fills `groups` with the group of each row. */
  assign(piece: Piece, groups: Int32Array): void {
    groups.fill(0);
    const columns = this.labels.map(({ index, codes, pairs }) => {
      const column = readColumn(piece, index, (data) => codes.codesOf(data));
      pairs.fold(groups, column);
      return column;
    });

    const known = this.groupOfSpelling;
    for (let row = 0; row < groups.length; row++) {
      if (groups[row] === known.length) known.push(this.groupOf(piece, row, columns));
      groups[row] = known[groups[row]];
    }
  }

  private groupOf(piece: Piece, row: number, columns: readonly Int32Array[]): number {
    const labels = this.labels.map(({ codes }, i) => codes.texts[columns[i][row]]);
    let devices: ShapeDevice[];
    try {
      devices = this.shape.devicesOf(labels);
    } catch (fault) {
      if (!(fault instanceof LabelFault)) throw fault;
      const { name } = piece.schema.fields[this.labels[fault.label].index];
      throw invalidCell(name, piece.firstRow + row, fault.message);
    }

    const key = JSON.stringify(devices[0].path);
    let group = this.groupOfPath.get(key);
    if (group === undefined) this.groupOfPath.set(key, (group = this.devices.push(devices) - 1));
    return group;
  }
}
