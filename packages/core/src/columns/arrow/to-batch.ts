import {
  Data,
  type DataType as ArrowType,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Type,
  type Vector,
} from "apache-arrow";
import { type DataType, widthOf } from "../../base/types.js";
import type { Column } from "../column.js";
import type { Rows } from "../rows.js";
import type { LabelDictionary } from "./dictionary.js";

/** Hands the rows' buffers to Arrow. `output` gives the position in `rows` of each field. */
export function toBatch(
  rows: Rows,
  schema: Schema,
  output: readonly number[],
  dictionaries: ReadonlyMap<number, LabelDictionary>,
): RecordBatch {
  let zeros: ArrayBuffer | undefined;
  const children = output.map((index, field) => {
    const { type } = schema.fields[field] as { type: ArrowType };
    const dictionary = dictionaries.get(index)?.vector();
    if (rows.has(index)) return toData(rows.column(index), type, dictionary);
    // Columns without a value share one buffer, since a wide table can have thousands.
    zeros ??= new ArrayBuffer(8 * (rows.length + 1));
    return allNull(rows.length, rows.types[index], type, zeros, dictionary);
  });
  return batchOf(schema, children, rows.length);
}

const NO_FIELDS = new Schema([]);

/**
 * Arrow's constructor looks up every field by name, which takes minutes for 100,000 of them and
 * mixes up fields of one name. It also loses the length of a batch without columns.
 */
export function batchOf(schema: Schema, children: Data[], length: number): RecordBatch {
  const data = makeData({ type: new Struct(schema.fields), length, nullCount: 0, children });
  return Object.assign(new RecordBatch(NO_FIELDS, undefined), { schema, data });
}

export function toData(column: Column, type: ArrowType, dictionary?: Vector): Data {
  const { length, bytes, valid } = column;
  // Whoever gets the batch can see the whole buffer, and its spare room was never cleared.
  bytes.fill(0, column.byteLength);
  const validity = valid && packBits(valid, length);
  const nullCount = validity ? length - validity.ones : 0;
  const bitmap = nullCount > 0 ? validity?.bits : undefined;
  let offsets: Int32Array | undefined;
  let values: ArrayBufferView;
  if (type.typeId === Type.Decimal) {
    // Sums of 128 bits are kept as a blob of sixteen bytes a row.
    values = viewOf(type, bytes.buffer, 4 * length);
  } else if (column.width === 0) {
    offsets = column.offsets.subarray(0, length + 1);
    values = bytes.subarray(0, column.byteLength);
  } else if (column.width === 1) {
    values = packBits(bytes, length).bits;
  } else {
    values = viewOf(type, bytes.buffer, length);
  }
  return newData(type, length, nullCount, [offsets, values, bitmap], dictionary);
}

function allNull(
  length: number,
  stored: DataType,
  type: ArrowType,
  zeros: ArrayBuffer,
  dictionary: Vector | undefined,
): Data {
  const bitmap = new Uint8Array(zeros, 0, Math.ceil(length / 8));
  const isText = widthOf(stored) === 0;
  const offsets = isText ? new Int32Array(zeros, 0, length + 1) : undefined;
  const values = viewOf(type, zeros, isText ? 0 : length);
  return newData(type, length, length, [offsets, values, bitmap], dictionary);
}

function newData(
  type: ArrowType,
  length: number,
  nullCount: number,
  [offsets, values, bitmap]: [Int32Array | undefined, ArrayBufferView, Uint8Array | undefined],
  dictionary: Vector | undefined,
): Data {
  const buffers = [offsets, values, bitmap ?? new Uint8Array(0)] as unknown as Data["buffers"];
  return new Data(type, 0, length, nullCount, buffers, [], dictionary);
}

function viewOf(type: ArrowType, buffer: ArrayBufferLike, length: number): ArrayBufferView {
  if (type.typeId === Type.Dictionary) return new Int32Array(buffer, 0, length);
  const View = type.ArrayType as new (
    ...args: [ArrayBufferLike, number, number]
  ) => ArrayBufferView;
  return new View(buffer, 0, length);
}

/** Packs bytes of 0 or 1 into bits, the first in the lowest, and counts the ones. */
function packBits(flags: Uint8Array, length: number): { bits: Uint8Array; ones: number } {
  const bits = new Uint8Array(Math.ceil(length / 64) * 8);
  const words = new Uint32Array(flags.buffer, 0, (length >> 3) * 2);
  let ones = 0;
  for (let i = 0; i < words.length; i += 2) {
    // The products gather four flags, or their sum, in the top byte.
    bits[i >> 1] = Math.imul(words[i] | (words[i + 1] << 4), 0x01020408) >>> 24;
    ones += Math.imul(words[i] + words[i + 1], 0x01010101) >>> 24;
  }
  for (let row = 4 * words.length; row < length; row++) {
    bits[row >> 3] |= flags[row] << (row & 7);
    ones += flags[row];
  }
  return { bits, ones };
}
