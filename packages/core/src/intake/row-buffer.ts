import type { Schema } from "apache-arrow";
import { type Importer, valueImporter } from "../arrow/from-data.js";
import { timeImporter } from "../arrow/from-times.js";
import { Column } from "../columns/column.js";
import { Rows, TIME } from "../columns/rows.js";
import { gather } from "../columns/select.js";
import type { RowRange } from "../encode/chunk-group.js";
import type { TimePrecision } from "../format/types.js";
import { sortTail } from "../merge/sort-rows.js";
import { type Piece, readColumn } from "./pieces.js";
import { RowGroups } from "./row-groups.js";
import type { Shape, ShapeDevice, ShapeField } from "./shape.js";

/** The rows of one group, each later than the one before it. */
export interface SortedGroup extends RowRange {
  readonly group: number;
  readonly devices: readonly ShapeDevice[];
  /** Undefined if the field has only nulls. */
  columnOf(field: ShapeField): Column | undefined;
}

/** Holds rows in the order in which they came, and gives them out by group and time. */
export class RowBuffer {
  /** How many values it has been given, and how many rows without any. */
  points = 0;
  emptyRows = 0;
  private readonly shape: Shape;
  private readonly groups: RowGroups;
  private readonly importers: readonly Importer[];
  private readonly positions: ReadonlyMap<ShapeField, number>;
  /** The time, and then the shape's fields. */
  private readonly rows: Rows;
  private readonly groupOfRow = new Column("INT32");

  constructor(shape: Shape, schema: Schema, precision: TimePrecision) {
    const { time, fields } = shape;
    this.shape = shape;
    this.groups = new RowGroups(shape, schema);
    this.importers = [
      timeImporter(schema.fields[time], precision),
      ...fields.map(({ index, type }) => valueImporter(schema.fields[index], type, precision)),
    ];
    this.positions = new Map(fields.map((field, i) => [field, i + 1]));
    this.rows = new Rows(["TIMESTAMP", ...fields.map(({ type }) => type)], Infinity);
  }

  get byteLength(): number {
    return this.rows.byteLength + this.groupOfRow.byteLength;
  }

  append(piece: Piece): void {
    const { rows, groupOfRow } = this;
    const { length } = piece;
    if (length === 0) return;
    const filled = [this.import(piece, this.shape.time, TIME)];
    this.shape.fields.forEach(({ index }, i) => {
      if (piece.columns[index].nullCount < length) filled.push(this.import(piece, index, i + 1));
    });
    this.count(filled.slice(1), length);

    groupOfRow.reserve(length);
    groupOfRow.commit(length);
    this.groups.assign(piece, groupOfRow.int32().subarray(rows.length));
    rows.length += length;
  }

  /** Empties the buffer. Each group is good until the next is asked for. */
  *drain(): Generator<SortedGroup> {
    const { order, starts } = orderByGroup(this.groupOfRow.int32(), this.groups.devices.length);
    for (const [group, devices] of this.groups.devices.entries()) {
      const members = order.subarray(starts[group], starts[group + 1]);
      if (members.length === 0) continue;

      const start = members[0];
      const end = start + members.length;
      if (members.at(-1) === end - 1 && isAscending(this.rows.column(TIME), start, end)) {
        yield { group, devices, start, end, ...this.columnsOf(this.rows) };
      } else {
        const sorted = this.sorted(members);
        yield { group, devices, start: 0, end: sorted.length, ...this.columnsOf(sorted) };
        sorted.release();
      }
    }
    this.rows.truncate(0);
    this.groupOfRow.length = 0;
  }

  private import(piece: Piece, index: number, position: number): Column {
    const column = this.rows.column(position);
    readColumn(piece, index, (data) => {
      this.importers[position](column, data);
    });
    return column;
  }

  /** Counts the values in the rows that have just been added to these columns. */
  private count(columns: readonly Column[], length: number): void {
    const sparse = columns.flatMap(({ valid }) => valid?.subarray(this.rows.length) ?? []);
    const hasValue = new Uint8Array(sparse.length > 0 ? length : 0);
    for (const valid of sparse) {
      for (let row = 0; row < length; row++) {
        this.points += valid[row];
        hasValue[row] |= valid[row];
      }
    }
    this.points += (columns.length - sparse.length) * length;
    if (sparse.length < columns.length) return;
    this.emptyRows += hasValue.reduce((empty, flag) => empty - flag, length);
  }

  private sorted(members: Int32Array): Rows {
    const picked = this.rows.working();
    for (const position of this.rows.written()) {
      gather(picked.column(position), this.rows.column(position), members);
    }
    picked.length = members.length;
    if (!isAscending(picked.column(TIME), 0, picked.length)) sortTail(picked, 0);
    return picked;
  }

  private columnsOf(rows: Rows): Pick<SortedGroup, "times" | "columnOf"> {
    return {
      times: rows.column(TIME),
      columnOf: (field) => {
        const position = this.positions.get(field) ?? -1;
        return rows.has(position) ? rows.column(position) : undefined;
      },
    };
  }
}

/** A counting sort, which keeps the rows of a group in their order. */
function orderByGroup(groups: Int32Array, count: number): Record<"order" | "starts", Int32Array> {
  const starts = new Int32Array(count + 1);
  for (const group of groups) starts[group + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];

  const next = starts.slice();
  const order = new Int32Array(groups.length);
  for (let row = 0; row < groups.length; row++) order[next[groups[row]]++] = row;
  return { order, starts };
}

function isAscending(times: Column, start: number, end: number): boolean {
  const words = times.words();
  for (let low = 2 * start + 2; low < 2 * end; low += 2) {
    const step = words[low + 1] - words[low - 1] || (words[low] >>> 0) - (words[low - 2] >>> 0);
    if (step <= 0) return false;
  }
  return true;
}
