import { cellReader, toData } from "@tsfile-js/formats/internal/values";
import {
  canCountTime,
  doublesOf,
  holdsTimes,
  type OnRounded,
  TimeReader,
  type UnitFinder,
  withValues,
} from "@tsfile-js/plot/internal/series";
import { invalid } from "@tsfile-js/sql/internal/syntax";
import { type Data, type DataType, type Field, makeData, Type } from "apache-arrow";
import { NO_DATA, type Result, roundingNotices, warning } from "./frame.js";
import { TIME_TYPE, toNanos } from "./times.js";
import * as arrow from "apache-arrow";

/** `timeEnd` is how an annotation names its end. */
const TIME_NAME = /^(time|timestamp|timeEnd)$/i;

const AS_THEY_ARE = new Set([Type.Int, Type.Float, Type.Bool, Type.Utf8]);

const same = (text: string): string => text;
const PLAIN_TEXT = { null: "", text: same, word: same, nested: same };

export interface TableLimit {
  readonly maxRows: number;
  /** For alerts and expressions, which compute with the rows and show no notice. */
  readonly needsAllRows: boolean;
}

/** One frame. The batches hold a row more than `maxRows` if any are left out. */
export async function tableFrames(
  batches: AsyncIterable<arrow.RecordBatch>,
  { maxRows, needsAllRows }: TableLimit,
  unitOf: UnitFinder,
): Promise<Result> {
  let fields: Field<DataType>[] = [];
  const rows: Data[][] = [];
  let count = 0;
  for await (const { schema, data, numRows } of batches) {
    fields = schema.fields as Field<DataType>[];
    const length = Math.min(numRows, maxRows - count);
    if (length > 0 || rows.length === 0)
      rows.push(data.children.map((child) => child.slice(0, length)));
    count += numRows;
  }

  if (needsAllRows && count === 0) return { frames: [NO_DATA], notices: [] };
  if (needsAllRows && count > maxRows) {
    throw invalid(
      `An alert or expression needs every row, but there are more than the limit of ${maxRows}. ` +
        "Aggregate them, or raise the limit in the data source's settings.",
    );
  }

  const rounded = new Map<string, string>();
  const columns = fields.map((field, index) => {
    const given = rows.map((children) => children[index]);
    const onRounded = (value: string): unknown => rounded.set(field.name, value);
    const chunks = isTime(field)
      ? asTimes(field, given, unitOf)
      : given.map((data) => asValues(data, onRounded));
    return { name: field.name, chunks };
  });
  const cap = `Only the first ${maxRows} rows are shown: that is the data source's row limit.`;
  const notices = [...(count > maxRows ? [warning(cap)] : []), ...roundingNotices(rounded)];
  return { frames: [{ columns }], notices };
}

function isTime(field: Field<DataType>): boolean {
  return holdsTimes(field) || (canCountTime(field) && TIME_NAME.test(field.name));
}

function asTimes(field: Field<DataType>, chunks: readonly Data[], unitOf: UnitFinder): Data[] {
  const reader = new TimeReader(field, unitOf);
  return chunks.map((data) => {
    const times = reader.read(data);
    return makeData({
      type: TIME_TYPE,
      data: toNanos(field.name, times, reader.nanosPerTick),
      nullBitmap: times.valid && arrow.util.packBools(times.valid),
    });
  });
}

function asValues(data: Data, onRounded: OnRounded): Data {
  // A long stays exact up to the browser, which rounds it.
  if (data.values instanceof BigInt64Array && data.typeId === Type.Int) doublesOf(data, onRounded);
  if (AS_THEY_ARE.has(data.typeId)) return data;
  if (data.typeId === Type.Decimal) {
    return withValues(data, new arrow.Float64(), doublesOf(data, onRounded));
  }
  if (data.length === 0)
    return makeData({ type: new arrow.Utf8(), valueOffsets: Int32Array.of(0) });
  const textAt = cellReader(data, PLAIN_TEXT);
  const isValid = (row: number): boolean => data.typeId !== Type.Null && data.getValid(row);
  const texts = Array.from({ length: data.length }, (_, row) =>
    isValid(row) ? textAt(row) : null,
  );
  return toData(new arrow.Utf8(), texts);
}
