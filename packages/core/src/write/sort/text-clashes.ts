// Rows of one device and time become one row. If they differ in a text column, they are probably
// rows of different devices, and that column is a tag that nobody has named.
import type { RecordBatch } from "apache-arrow";
import type { Column } from "../../columns/column.js";
import { compareBytes } from "../../columns/filter/scalars.js";
import type { ColumnMapping, MappedField } from "../mapping/column-mapping.js";

/** Collects the text fields in which merged rows have differed. */
export class TextClashes {
  /** The fields to watch. */
  readonly fields: readonly MappedField[];
  /** Those in which two of the rows had different texts. */
  readonly different = new Set<MappedField>();
  /** Those in which one of the rows had a text, and another a null. */
  readonly partlyNull = new Set<MappedField>();

  constructor(fields: readonly MappedField[]) {
    this.fields = fields;
  }

  /** Compares the `rows` of one device, which may be in any order. */
  compareRows(
    rows: Int32Array,
    times: Column,
    columnOf: (field: MappedField) => Column | undefined,
  ): void {
    const longs = times.int64();
    const order = rows.toSorted((a, b) => (longs[a] < longs[b] ? -1 : Number(longs[a] > longs[b])));
    for (const field of this.fields) {
      const column = columnOf(field);
      if (column) this.compareColumn(field, column, longs, order);
    }
  }

  /**
   * Compares rows that were read back from several sorted files, unmerged and in the order of time.
   */
  async compareFiles(batches: AsyncIterable<RecordBatch>, mapping: ColumnMapping): Promise<void> {
    const textsOfDevice = new Map<string, unknown[]>();
    let currentTime: unknown;
    for await (const batch of batches) {
      const times = batch.getChild("time");
      const texts = this.fields.map((field) => batch.getChild(columnNameOf(field, mapping)));
      const labels = batch.schema.fields
        .filter(({ name }) => isLabel(name, mapping))
        .map(({ name }) => batch.getChild(name));

      for (let row = 0; row < batch.numRows; row++) {
        const time: unknown = times?.get(row);
        if (time !== currentTime) textsOfDevice.clear();
        currentTime = time;

        const device = JSON.stringify(labels.map((column): unknown => column?.get(row)));
        const found = texts.map((column): unknown => column?.get(row) ?? null);
        const earlier = textsOfDevice.get(device);
        if (earlier) this.compareTexts(earlier, found);
        else textsOfDevice.set(device, found);
      }
    }
  }

  private compareColumn(
    field: MappedField,
    { bytes, offsets, valid }: Column,
    times: BigInt64Array,
    order: Int32Array,
  ): void {
    // The first row of the current time, or the first that has a text.
    let first = order[0];
    for (const row of order.subarray(1)) {
      if (times[row] !== times[first]) {
        first = row;
      } else if (valid?.[first] === 0 || valid?.[row] === 0) {
        if (valid[first] !== valid[row]) this.partlyNull.add(field);
        if (valid[first] === 0) first = row;
      } else {
        const text = bytes.subarray(offsets[first], offsets[first + 1]);
        if (compareBytes(bytes, offsets[row], offsets[row + 1], text) !== 0) {
          this.different.add(field);
          return;
        }
      }
    }
  }

  /** Fills the nulls in `earlier`, so that a third row is compared with the texts of both. */
  private compareTexts(earlier: unknown[], found: readonly unknown[]): void {
    this.fields.forEach((field, i) => {
      if (earlier[i] === found[i]) return;
      const hasNull = earlier[i] === null || found[i] === null;
      (hasNull ? this.partlyNull : this.different).add(field);
      earlier[i] ??= found[i];
    });
  }
}

/** What the reader calls a field. In the wide form, that is the whole path of its series. */
function columnNameOf(field: MappedField, mapping: ColumnMapping): string {
  if (mapping.form !== "wide") return field.name;
  const device = mapping.devicesOf([]).find(({ fields }) => fields.includes(field));
  return [...(device?.path ?? []), field.name].join(".");
}

function isLabel(name: string, { form, fields }: ColumnMapping): boolean {
  return form !== "wide" && name !== "time" && !fields.some((field) => field.name === name);
}
