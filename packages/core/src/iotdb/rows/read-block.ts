// Decodes a TsBlock, the unit in which the server sends results, into columns (TsBlockSerde.java).
import { Block, ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault } from "../../base/errors.js";
import { daysFromStoredDate } from "../../base/time/calendar.js";
import { Column } from "../../columns/column.js";
import { gather } from "../../columns/select.js";

/** The type of each encoding that stores its values one by one, by its id (ColumnEncoding.java). */
const PLAIN_TYPES = ["BOOLEAN", "INT32", "INT64", "TEXT"] as const;
const REPEATED = 4;
const DICTIONARY = 5;

/** A thousand times the rows that the server puts into a block by default. */
const MOST_REPEATS = 2 ** 20;

/**
 * Appends a block's rows to the columns, and returns how many there are. The first column takes
 * the block's own times. One that is undefined is passed over. It throws a `DataFault`.
 */
export function readBlock(bytes: Uint8Array, targets: readonly (Column | undefined)[]): number {
  const reader = new ByteReader(new Block(0, bytes));
  const count = reader.take(reader.int32()).length + 1;
  const rows = rowCount(reader);
  const encodings = reader.take(count);
  if (rows === 0) return 0;
  if (targets.length > count) throw new DataFault("a block lacks one of the columns");
  encodings.forEach((encoding, index) => {
    readColumn(reader, encoding, rows, targets.at(index));
  });
  return rows;
}

/** A row takes at least a bit, unless all of its values are repeated ones. */
function rowCount(reader: ByteReader): number {
  const rows = reader.int32();
  if (rows >= 0 && rows <= Math.max(8 * reader.remaining, MOST_REPEATS)) return rows;
  throw new DataFault(`a block declares ${rows} rows`);
}

function readColumn(reader: ByteReader, encoding: number, rows: number, target?: Column): void {
  if (encoding !== REPEATED && encoding !== DICTIONARY) {
    readPlain(reader, encoding, rows, target);
    return;
  }
  const inner = reader.byte();
  const size = encoding === REPEATED ? 1 : rowCount(reader);
  const entries = target && new Column(target.type);
  readPlain(reader, inner, size, entries);
  const picks = encoding === REPEATED ? undefined : readPicks(reader, rows, size);
  if (target && entries) gather(target, entries, picks ?? new Int32Array(rows));
}

/** Reads the dictionary position of each row. The list starts with its length. */
function readPicks(reader: ByteReader, rows: number, size: number): Int32Array {
  if (reader.int32() !== rows) throw new DataFault("a dictionary column has another length");
  const picks = Int32Array.from({ length: reader.count(rows, 4) }, () => reader.int32());
  if (picks.every((pick) => pick >= 0 && pick < size)) return picks;
  throw new DataFault("a dictionary lacks an entry");
}

/** A null takes no room, except among booleans. */
function readPlain(reader: ByteReader, encoding: number, rows: number, wanted?: Column): void {
  const type = PLAIN_TYPES.at(encoding);
  if (!type) throw new DataFault(`a column has the unknown encoding ${encoding}`);
  const valid =
    reader.byte() === 0 ? undefined : readBits(reader, rows).map((isNull) => isNull ^ 1);
  const count = valid ? valid.reduce((sum, flag) => sum + flag, 0) : rows;
  const stored = new Column(type);
  const target = wanted ?? stored;

  if (type === "BOOLEAN") {
    const flags = readBits(reader, rows);
    if (count > 0) checkWidth(target, stored);
    if (count > 0)
      target.appendValues(valid ? flags.map((flag, row) => flag & valid[row]) : flags, rows, valid);
  } else if (count > 0) {
    checkWidth(target, stored);
    reader.count(count, stored.width || 4);
    target.reserve(rows);
    if (type === "TEXT") readTexts(reader, rows, valid, target);
    else readNumbers(reader, rows, valid, target);
  }
  if (count === 0) target.appendNulls(rows);
}

function checkWidth(target: Column, stored: Column): void {
  if (target.width === stored.width) return;
  throw new DataFault(`a column of the type ${target.type} holds values of another`);
}

/** The first row is in the highest bit of the first byte. */
function readBits(reader: ByteReader, rows: number): Uint8Array {
  const bits = reader.take(Math.ceil(rows / 8));
  const flags = new Uint8Array(rows);
  for (let row = 0; row < rows; row++) flags[row] = (bits[row >> 3] >> (7 - (row & 7))) & 1;
  return flags;
}

function readNumbers(
  reader: ByteReader,
  rows: number,
  valid: Uint8Array | undefined,
  target: Column,
): void {
  const { view } = reader.block;
  const { width, type } = target;
  const words = new Int32Array(target.bytes.buffer, target.length * width, (rows * width) / 4);
  if (valid) words.fill(0);
  for (let row = 0; row < rows; row++) {
    if (valid?.[row] === 0) continue;
    const at = reader.skip(width);
    if (width === 8) {
      words[2 * row] = view.getInt32(at + 4);
      words[2 * row + 1] = view.getInt32(at);
    } else {
      words[row] = type === "DATE" ? daysOf(view.getInt32(at)) : view.getInt32(at);
    }
  }
  target.commit(rows, valid);
}

function daysOf(stored: number): number {
  const days = daysFromStoredDate(stored);
  if (days === undefined) throw new DataFault(`a DATE holds ${stored}, which is no day`);
  return days;
}

function readTexts(
  reader: ByteReader,
  rows: number,
  valid: Uint8Array | undefined,
  target: Column,
): void {
  const { bytes } = reader.block;
  const { offsets, length: first } = target;
  for (let row = 0; row < rows; row++) {
    const size = valid?.[row] === 0 ? 0 : reader.int32();
    const start = reader.skip(size);
    const end = offsets[target.length];
    target.reserveText(size);
    for (let i = 0; i < size; i++) target.bytes[end + i] = bytes[start + i];
    offsets[++target.length] = end + size;
  }
  target.length = first;
  target.commit(rows, valid);
}
