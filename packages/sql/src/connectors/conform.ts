// Arrow has more types than SQL. These bring a column to the nearest one that loses nothing.
import * as arrow from "apache-arrow";
import { fromData, type PlainValue, toData } from "@tsfile-js/formats/internal/values";

const { DataType } = arrow;

const UNSIGNED: Readonly<Record<number, arrow.DataType>> = {
  8: new arrow.Int16(),
  16: new arrow.Int32(),
  32: new arrow.Int64(),
  64: new arrow.Decimal(0, 20, 128),
};

/**
 * A type with no match in SQL stays, and the analysis later refuses it by name. Set `isPlain` for a
 * field that several files fill: it is then nullable and has no dictionary.
 */
export function conformField(field: arrow.Field, isPlain = false): arrow.Field {
  const type = conformType(field.type as arrow.DataType, isPlain);
  return new arrow.Field(field.name, type, field.nullable || isPlain, field.metadata);
}

function conformType(type: arrow.DataType, isPlain: boolean): arrow.DataType {
  if (DataType.isDictionary(type)) {
    const { dictionary, indices } = type as arrow.Dictionary<arrow.DataType, arrow.Int32>;
    const isUsual = DataType.isUtf8(dictionary) && indices.toString() === "Int32";
    return isUsual && !isPlain ? type : conformType(dictionary, isPlain);
  }
  if (DataType.isList(type) || DataType.isLargeList(type)) {
    return new arrow.List(
      new arrow.Field("element", conformType(type.valueType as arrow.DataType, true), true),
    );
  }
  if (DataType.isStruct(type)) {
    return new arrow.Struct(type.children.map((child) => conformField(child, true)));
  }
  if (DataType.isInt(type) && !type.isSigned) return UNSIGNED[type.bitWidth];
  if (DataType.isFloat(type) && type.precision === arrow.Precision.HALF) return new arrow.Float32();
  if (DataType.isTimestamp(type)) return new arrow.Timestamp(type.unit, "UTC");
  if (DataType.isDate(type)) return new arrow.DateDay();
  if (DataType.isDecimal(type) && type.precision <= 38) {
    return new arrow.Decimal(type.scale, type.precision, 128);
  }
  if (DataType.isLargeUtf8(type) || DataType.isUtf8View(type)) return new arrow.Utf8();
  const isBytes =
    DataType.isLargeBinary(type) || DataType.isBinaryView(type) || DataType.isFixedSizeBinary(type);
  return isBytes ? new arrow.Binary() : type;
}

export function conformData(data: arrow.Data, field: arrow.Field): arrow.Data {
  const type = field.type as arrow.DataType;
  // Dictionaries of one column may differ in their ids.
  if (DataType.isDictionary(type) || sameLayout(data.type, type)) return data;
  if (DataType.isUtf8(type) && data.dictionary && data.values instanceof Int32Array) {
    return withoutDictionary(data, data.dictionary);
  }
  const values = fromData(data).map((value) => widen(value, type));
  return toData(type, values);
}

/** Equal texts mostly follow each other, so each run is looked up and written once. */
function withoutDictionary(data: arrow.Data, dictionary: arrow.Vector): arrow.Data {
  const { length, nullCount } = data;
  const codes = data.values as Int32Array;
  const runs: { bytes: Uint8Array; start: number; end: number }[] = [];
  const valueOffsets = new Int32Array(length + 1);
  const nullBitmap = new Uint8Array(Math.ceil(length / 64) * 8);
  let size = 0;
  for (let row = 0; row < length;) {
    const code = codes[row];
    const isValid = data.getValid(row);
    const text = isValid ? (dictionary.get(code) as string | null) : null;
    const bytes = Buffer.from(text ?? "");
    const start = size;
    do {
      if (text !== null) nullBitmap[row >> 3] |= 1 << (row & 7);
      valueOffsets[++row] = size += bytes.length;
    } while (
      row < length &&
      codes[row] === code &&
      (nullCount === 0 || data.getValid(row) === isValid)
    );
    runs.push({ bytes, start, end: size });
  }
  const texts = Buffer.allocUnsafeSlow(size);
  for (const { bytes, start, end } of runs) if (end > start) texts.fill(bytes, start, end);
  const type = new arrow.Utf8();
  return arrow.makeData({
    type,
    length,
    nullBitmap,
    nullCount: -1,
    valueOffsets,
    data: new Uint8Array(texts.buffer),
  });
}

export function sameLayout(a: arrow.DataType, b: arrow.DataType): boolean {
  return arrow.util.compareTypes(a, b);
}

function widen(value: PlainValue, type: arrow.DataType): PlainValue {
  if (typeof value === "number" && type.ArrayType === BigInt64Array) return BigInt(value);
  if (!Array.isArray(value)) return value;
  const isList = DataType.isList(type);
  return value.map((item, i) => widen(item, type.children[isList ? 0 : i].type as arrow.DataType));
}
