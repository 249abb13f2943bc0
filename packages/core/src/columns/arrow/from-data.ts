/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
// Appends the values of Arrow's columns to our own columns.
import {
  BinaryView,
  type Data,
  type DataType as ArrowType,
  type Field,
  type FixedSizeBinary,
  Type,
  Vector,
} from "apache-arrow";
import type { TimePrecision } from "../../base/time/units.js";
import type { DataType } from "../../base/types.js";
import { Column } from "../column.js";
import { gather } from "../select.js";
import { CellFault } from "./cell-fault.js";
import { numbersOf } from "./from-numbers.js";

/** Throws a `CellFault` for a value that the column cannot hold. */
export type Importer = (target: Column, data: Data) => void;

export function valueImporter(field: Field, type: DataType, precision: TimePrecision): Importer {
  return throughDictionary(field, (target, data) => {
    const valid = validityOf(data);
    if (target.width === 0) {
      appendTexts(target, data, valid);
    } else if (type === "BOOLEAN") {
      target.appendValues(unpackBits(data.values as Uint8Array, data), data.length, valid);
    } else {
      const { buffer, byteOffset, byteLength } = numbersOf(data, valid, type, precision);
      target.appendValues(new Uint8Array(buffer, byteOffset, byteLength), data.length, valid);
    }
  });
}

/** A byte for each row, which is 0 for a null. Undefined if no row is null. */
export function validityOf(data: Data): Uint8Array | undefined {
  return data.nullCount > 0 ? unpackBits(data.nullBitmap, data) : undefined;
}

export function unpackBits(bits: Uint8Array, { offset, length }: Data): Uint8Array {
  const flags = new Uint8Array(length);
  for (let row = 0, bit = offset; row < length; row++, bit++) {
    flags[row] = (bits[bit >> 3] >> (bit & 7)) & 1;
  }
  return flags;
}

/** Works on bytes, since Arrow's text getter drops a leading U+FEFF. */
export function appendTexts(target: Column, data: Data, valid: Uint8Array | undefined): void {
  const { length } = data;
  const { type } = data;
  const bytes = data.values as Uint8Array;
  if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView) {
    for (const cell of new Vector([data.clone(new BinaryView())])) {
      if (cell) target.appendTexts(Int32Array.of(0, cell.length), cell);
      else target.appendNulls(1);
    }
  } else if (type.typeId === Type.FixedSizeBinary) {
    const { byteWidth } = type as FixedSizeBinary;
    const offsets = Int32Array.from({ length: length + 1 }, (_, row) => row * byteWidth);
    target.appendTexts(offsets, bytes, valid);
  } else if (type.typeId === Type.LargeUtf8 || type.typeId === Type.LargeBinary) {
    const large = (data.valueOffsets as BigInt64Array).subarray(0, length + 1);
    const offsets = Int32Array.from(large, (offset) => Number(offset - large[0]));
    target.appendTexts(offsets, bytes.subarray(Number(large[0])), valid);
  } else if (length > 0) {
    target.appendTexts((data.valueOffsets as Int32Array).subarray(0, length + 1), bytes, valid);
  }
}

/** Lets an importer of plain values take a dictionary of them. Each entry is imported once. */
export function throughDictionary(field: Field, importPlain: Importer): Importer {
  if ((field.type as ArrowType).typeId !== Type.Dictionary) return importPlain;

  let known: readonly Data[] = [];
  let entries: Column | undefined;
  return (target, data) => {
    const chunks = (data.dictionary?.data ?? []) as readonly Data[];
    if (!entries || known.some((chunk, i) => chunk !== chunks[i])) {
      known = [];
      entries = new Column(target.type);
    }
    const indexes = indexesOf(data);
    for (const chunk of chunks.slice(known.length)) {
      const first = entries.length;
      try {
        importPlain(entries, chunk);
      } catch (fault) {
        if (!(fault instanceof CellFault)) throw fault;
        throw new CellFault(Math.max(indexes.indexOf(first + fault.row), 0), fault.message);
      }
    }
    known = chunks;
    appendEntries(target, entries, indexes, validityOf(data));
  };
}

function indexesOf({ values, length }: Data): Int32Array {
  const indexes = (values as Int32Array | BigInt64Array).subarray(0, length);
  if (indexes instanceof Int32Array) return indexes;
  return Int32Array.from(indexes as ArrayLike<number | bigint>, Number);
}

function appendEntries(
  target: Column,
  entries: Column,
  indexes: Int32Array,
  valid: Uint8Array | undefined,
): void {
  const count = entries.length;
  for (let row = firstOutside(indexes, count, 0); row >= 0;) {
    if (valid?.[row] !== 0) throw new CellFault(row, `its dictionary has no entry ${indexes[row]}`);
    row = firstOutside(indexes, count, row + 1);
  }
  if (!valid) {
    gather(target, entries, indexes);
    return;
  }
  entries.appendNulls(1);
  gather(
    target,
    entries,
    indexes.map((index, row) => (valid[row] ? index : count)),
  );
  entries.length = count;
}

function firstOutside(indexes: Int32Array, count: number, start: number): number {
  for (let row = start; row < indexes.length; row++) {
    if (indexes[row] < 0 || indexes[row] >= count) return row;
  }
  return -1;
}
