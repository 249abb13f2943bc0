import { widthOf } from "../../base/types.js";
import { type BatchSlice, readColumn } from "../../columns/arrow/from-batches.js";
import { type Importer, valueImporter } from "../../columns/arrow/from-data.js";
import { timeImporter } from "../../columns/arrow/from-times.js";
import type { Column } from "../../columns/column.js";
import { sortTail } from "../../columns/merge/sort-rows.js";
import { Rows, TIME } from "../../columns/rows.js";
import { gather } from "../../columns/select.js";
import type { RowRange } from "../../tsfile/encode/chunk-group.js";
import type { ColumnMapping, MappedDevice, MappedField } from "../mapping/column-mapping.js";
import type { WriteSettings } from "../write-settings.js";
import { DeviceGroups } from "./device-groups.js";
import { Spans } from "./spans.js";
import { TextClashes } from "./text-clashes.js";

/** The rows of one of the `DeviceGroups`, in ascending time and with no time twice. */
export interface SortedGroup extends RowRange {
  readonly group: number;
  readonly devices: readonly MappedDevice[];
  /** Undefined if the field has only nulls. */
  columnOf(field: MappedField): Column | undefined;
}

/** So many rows of one device are enough to fill its pages. */
const LONG_SPAN = 10_000;

/** Holds rows in the order in which they came, and gives them out by device and time. */
export class RowBuffer {
  /** How many values it has been given, and how many rows without any. */
  points = 0;
  emptyRows = 0;
  readonly clashes: TextClashes;
  private readonly mapping: ColumnMapping;
  private readonly groups: DeviceGroups;
  private readonly importers: readonly Importer[];
  private readonly positions: ReadonlyMap<MappedField, number>;
  /** The time, and then the mapping's fields. */
  private readonly rows: Rows;
  private readonly spans = new Spans();

  constructor(mapping: ColumnMapping, { schema, length }: BatchSlice, settings: WriteSettings) {
    const { time, fields } = mapping;
    const precision = settings.timePrecision;
    this.mapping = mapping;
    const texts = fields.filter(({ type }) => type === "STRING" || type === "TEXT");
    this.clashes = new TextClashes(settings.tagOrigin === "user" ? [] : texts);
    this.groups = new DeviceGroups(mapping, schema);
    this.importers = [
      timeImporter(schema.fields[time], precision),
      ...fields.map(({ index, type }) => valueImporter(schema.fields[index], type, precision)),
    ];
    this.positions = new Map(fields.map((field, i) => [field, i + 1]));

    // Growing step by step would copy the rows over and over.
    const types = ["TIMESTAMP" as const, ...fields.map(({ type }) => type)];
    const rowBytes = types.reduce((sum, type) => sum + (widthOf(type) || 8), 0);
    const fitting = Math.ceil(settings.bufferBytes / rowBytes) + 2 * length;
    this.rows = new Rows(types, Infinity, Math.min(fitting, 64 * length));
  }

  get byteLength(): number {
    return this.rows.byteLength + this.spans.byteLength;
  }

  /** Whether the rows come sorted, device by device, so that holding more would gain nothing. */
  get isInOrder(): boolean {
    return this.rows.length >= LONG_SPAN * (this.spans.unbrokenGroups ?? Infinity);
  }

  append(slice: BatchSlice): void {
    const { rows, spans } = this;
    const { length } = slice;
    if (length === 0) return;
    const filled = [this.import(slice, this.mapping.time, TIME)];
    this.mapping.fields.forEach(({ index }, i) => {
      if (slice.columns[index].nullCount < length) filled.push(this.import(slice, index, i + 1));
    });
    this.count(filled.slice(1), length);

    const isStart = markOutOfOrder(filled[0], rows.length);
    this.groups.forEachSpan(slice, isStart, (row, group) => {
      if (isStart[row] || group !== spans.lastGroup) spans.add(rows.length + row, group);
    });
    rows.length += length;
  }

  /** Empties the buffer. Each group is good until the next is asked for. */
  *drain(): Generator<SortedGroup> {
    const { rows } = this;
    for (const { group, ...range } of this.spans.drain(rows.length)) {
      const devices = this.groups.devices[group];
      if (range.count === 1) {
        yield { group, devices, start: range.start, end: range.end, ...this.columnsOf(rows) };
      } else {
        const sorted = this.sorted(range.listRows());
        yield { group, devices, start: 0, end: sorted.length, ...this.columnsOf(sorted) };
        sorted.release();
      }
    }
    rows.truncate(0);
  }

  private import(slice: BatchSlice, index: number, position: number): Column {
    const column = this.rows.column(position);
    readColumn(slice, index, (data) => {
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
    if (!markOutOfOrder(picked.column(TIME), 0).includes(1)) return picked;
    const merged = sortTail(picked, 0);
    if (merged > 0 && this.clashes.fields.length > 0) {
      const { times, columnOf } = this.columnsOf(this.rows);
      this.clashes.compareRows(members, times, columnOf);
    }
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

/** For each row from `start` on, 1 if it is not later than the row before it. */
function markOutOfOrder(times: Column, start: number): Uint8Array {
  const longs = times.int64();
  const marks = new Uint8Array(longs.length - start);
  for (let row = Math.max(start, 1); row < longs.length; row++) {
    if (longs[row] <= longs[row - 1]) marks[row - start] = 1;
  }
  return marks;
}
