/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
// Arrow columns to and from arrays of exact values. Arrow's own getters and builders pass
// timestamps and decimals through doubles.
import { TsFileError } from "@tsfile-js/core";
import { unscaledAt } from "@tsfile-js/core/internal/arrow";
import { oncePer } from "@tsfile-js/core/internal/collections";
import { type Data, type DataType, makeData, Type, Vector } from "apache-arrow";
import type * as Arrow from "apache-arrow";

/**
 * A value as Arrow stores it: a timestamp is a bigint of its unit, a date a number of days, and a
 * decimal an unscaled bigint. A list is an array, and a struct is an array of its members.
 */
export type PlainValue = null | boolean | number | bigint | string | Uint8Array | PlainValue[];

export function toData(type: DataType, values: readonly PlainValue[]): Data {
  const { length } = values;
  const nullCount = values.reduce<number>((count, value) => count + Number(value === null), 0);
  const nullBitmap = nullCount > 0 ? bitsOf(values, (value) => value !== null) : undefined;
  return makeData({ type, length, nullCount, nullBitmap, ...buffersOf(type, values) });
}

function buffersOf(type: DataType, values: readonly PlainValue[]): object {
  switch (type.typeId) {
    case Type.Null:
      return {};
    case Type.Bool:
      return { data: bitsOf(values, (value) => value === true) };
    case Type.Utf8:
      return textBuffers(values as (string | null)[]);
    case Type.Binary: {
      const parts = values.map((value) => (value ?? new Uint8Array(0)) as Uint8Array);
      const valueOffsets = offsetsOf(parts.map(({ length }) => length));
      return { valueOffsets, data: new Uint8Array(Buffer.concat(parts)) };
    }
    case Type.Decimal: {
      const halves = (values as (bigint | null)[]).flatMap((value) => [
        value ?? 0n,
        (value ?? 0n) >> 64n,
      ]);
      return { data: new Uint32Array(BigInt64Array.from(halves).buffer) };
    }
    case Type.List: {
      const lists = values.map((value) => (value ?? []) as PlainValue[]);
      const child = toData((type as Arrow.List<DataType>).valueType, lists.flat());
      return { valueOffsets: offsetsOf(lists.map(({ length }) => length)), child };
    }
    case Type.Struct: {
      const rows = values as (PlainValue[] | null)[];
      const children = type.children.map((field, i) =>
        toData(
          field.type as DataType,
          rows.map((row) => row?.[i] ?? null),
        ),
      );
      return { children };
    }
    default: {
      const data = new (type.ArrayType as new (length: number) => PlainValue[])(values.length);
      for (let row = 0; row < values.length; row++) {
        if (values[row] !== null) data[row] = values[row];
      }
      return { data };
    }
  }
}

function textBuffers(texts: readonly (string | null)[]): object {
  const valueOffsets = offsetsOf(texts.map((text) => Buffer.byteLength(text ?? "")));
  const data = Buffer.allocUnsafeSlow(valueOffsets[texts.length]);
  texts.forEach((text, row) => text && data.write(text, valueOffsets[row]));
  return { valueOffsets, data: new Uint8Array(data.buffer) };
}

function offsetsOf(lengths: readonly number[]): Int32Array {
  const offsets = new Int32Array(lengths.length + 1);
  lengths.forEach((length, row) => (offsets[row + 1] = offsets[row] + length));
  return offsets;
}

function bitsOf(values: readonly PlainValue[], test: (value: PlainValue) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 64) * 8);
  values.forEach((value, row) => (bits[row >> 3] |= Number(test(value)) << (row & 7)));
  return bits;
}

export function fromData(data: Data): PlainValue[] {
  if (data.typeId === Type.Null) return new Array<null>(data.length).fill(null);
  const read = readerOf(data);
  return Array.from({ length: data.length }, (_, row) => (data.getValid(row) ? read(row) : null));
}

/** Many batches use the same dictionary, so each of its chunks is converted only once. */
const entriesOf = oncePer(fromData);

function readerOf(data: Data): (row: number) => PlainValue {
  const values = data.values as ArrayLike<number | bigint>;
  const startOf = (row: number): number => Number((data.valueOffsets as ArrayLike<bigint>)[row]);
  switch (data.typeId) {
    case Type.Int:
    case Type.Timestamp:
    case Type.Time:
    case Type.Duration:
      return (row) => values[row];
    case Type.Date:
      return (row) =>
        typeof values[row] === "bigint" ? Number(values[row] / 86_400_000n) : values[row];
    case Type.Decimal:
      return (row) => unscaledAt(data as Data<Arrow.Decimal>, row);
    case Type.Utf8:
    case Type.LargeUtf8: {
      const { buffer, byteOffset, byteLength } = data.values as Uint8Array;
      const bytes = Buffer.from(buffer, byteOffset, byteLength);
      return (row) => bytes.toString("utf8", startOf(row), startOf(row + 1));
    }
    case Type.Dictionary: {
      const entries = ((data.dictionary?.data ?? []) as Data[]).flatMap(entriesOf);
      return (row) => entries[Number(values[row])];
    }
    case Type.List:
    case Type.LargeList: {
      const first = startOf(0);
      const items = fromData(data.children[0].slice(first, startOf(data.length) - first));
      return (row) => items.slice(startOf(row) - first, startOf(row + 1) - first);
    }
    case Type.Struct: {
      const members = data.children.map(fromData);
      return (row) => members.map((member) => member[row]);
    }
    case Type.Bool:
    case Type.Float:
    case Type.Utf8View:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary: {
      const vector = new Vector([data]);
      return (row) => vector.get(row) as PlainValue;
    }
    default:
      throw new TsFileError("UNSUPPORTED", `Arrow's ${Type[data.typeId]} type is not supported.`);
  }
}
