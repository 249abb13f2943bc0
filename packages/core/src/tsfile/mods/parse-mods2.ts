// Reads the binary files of IoTDB 2, whose entries follow one another with no sizes or checksums
// (ModEntry.java, TreeDeletionEntry.java, TableDeletionEntry.java).
import { Block, ByteReader, OutOfBytes } from "../../base/bytes/byte-reader.js";
import { DataFault, locate } from "../../base/errors.js";
import type { ModsFile } from "../../storage/byte-source.js";
import {
  checkedRange,
  type Condition,
  decodeText,
  type Parsed,
  patternNodes,
  type Segments,
  type TableEntry,
  type TreeEntry,
} from "./entries.js";

const EntryKind = { TABLE: 0, TREE: 1 } as const;

const PredicateKind = {
  ANY: 0,
  DEVICE: 1,
  SEGMENT_EQUALS: 2,
  AND: 3,
  DEVICE_IN: 4,
  SEGMENT_NOT_NULL: 5,
} as const;

/** How far from the end of a file a whole last entry is looked for. */
const LOOK_BACK_BYTES = 4096;

export function parseMods2({ name, bytes }: ModsFile): Parsed<TreeEntry | TableEntry> {
  const reader = new ByteReader(new Block(0, bytes));
  const entries: (TreeEntry | TableEntry)[] = [];
  while (reader.remaining > 0) {
    const start = reader.offset;
    try {
      entries.push(readEntry(reader));
    } catch (error) {
      const isTorn = error instanceof OutOfBytes && !endsInWholeEntry(reader.block);
      if (isTorn) return { entries, tornAt: start };
      throw locate(error, name, "the deletion", start);
    }
  }
  return { entries, tornAt: undefined };
}

/**
 * If the file ends in a whole entry, the bytes ran out because an earlier one was misread, and not
 * because a write was cut short.
 */
function endsInWholeEntry(block: Block): boolean {
  for (let start = Math.max(0, block.end - LOOK_BACK_BYTES); start < block.end; start++) {
    if (!isEntryKind(block.bytes[start])) continue;
    const reader = new ByteReader(block, start);
    try {
      readEntry(reader);
      if (reader.remaining === 0) return true;
    } catch (error) {
      if (!(error instanceof DataFault)) throw error;
    }
  }
  return false;
}

function readEntry(reader: ByteReader): TreeEntry | TableEntry {
  const kind = reader.byte();
  if (!isEntryKind(kind)) throw unknownKind("kind", kind);
  const range = checkedRange(reader.int64(), reader.int64());
  if (kind === EntryKind.TREE) {
    return { model: "tree", ...range, nodes: patternNodes(readName(reader)), before: Infinity };
  }
  return {
    model: "table",
    ...range,
    table: readName(reader),
    conditions: readConditions(reader),
    columns: readList(reader, readCount(reader), readName),
  };
}

/** AND is the only predicate that holds others, so any nesting is read as a flat list. */
function readConditions(reader: ByteReader): Condition[] {
  const conditions: Condition[] = [];
  for (let pending = 1; pending > 0; pending--) {
    const kind = reader.byte();
    if (kind === PredicateKind.AND) pending += readCount(reader);
    else if (kind !== PredicateKind.ANY) conditions.push(readCondition(reader, kind));
  }
  return conditions;
}

function readCondition(reader: ByteReader, kind: number): Condition {
  switch (kind) {
    case PredicateKind.DEVICE:
      return { kind: "one-of", devices: [readDevice(reader)] };
    case PredicateKind.DEVICE_IN:
      return { kind: "one-of", devices: readList(reader, readCount(reader), readDevice) };
    case PredicateKind.SEGMENT_EQUALS:
      return { kind: "equals", value: readValue(reader), segment: readCount(reader) };
    case PredicateKind.SEGMENT_NOT_NULL:
      return { kind: "not-null", segment: readCount(reader) };
    default:
      throw unknownKind("kind of predicate", kind);
  }
}

function readDevice(reader: ByteReader): Segments {
  const count = reader.varint();
  if (count === 0) throw new DataFault("a device in it has no name");
  return [readName(reader), ...readList(reader, count - 1, readValue)];
}

/** The list grows item by item, so a damaged count cannot exhaust memory. */
function readList<Item>(
  reader: ByteReader,
  count: number,
  readItem: (reader: ByteReader) => Item,
): Item[] {
  const items: Item[] = [];
  while (items.length < count) items.push(readItem(reader));
  return items;
}

function readCount(reader: ByteReader): number {
  const count = reader.zigzag();
  if (count < 0) throw new DataFault(`it declares a negative count or position, ${count}`);
  return count;
}

function readName(reader: ByteReader): string {
  const bytes = takeText(reader, reader.zigzag());
  if (bytes.length === 0 || bytes.some(isEntryKind)) {
    throw new DataFault("a name in it is empty or is not text");
  }
  return decodeText(bytes);
}

function readValue(reader: ByteReader): string | null {
  const length = reader.zigzag();
  return length === -1 ? null : decodeText(takeText(reader, length));
}

/** A damaged length must not pass for a torn end, which would hide the entries after it. */
function takeText(reader: ByteReader, length: number): Uint8Array {
  if (length <= reader.remaining) return reader.take(length);
  if (!reader.take(reader.remaining).some(isEntryKind)) throw new OutOfBytes();
  throw new DataFault(`it declares a text of ${length} bytes, which runs over what follows it`);
}

/** Every entry starts with such a byte, and no name holds one. */
function isEntryKind(byte: number): boolean {
  return byte === EntryKind.TABLE || byte === EntryKind.TREE;
}

function unknownKind(what: string, kind: number): DataFault {
  return new DataFault(
    `its ${what}, ${kind}, is unknown. The file is damaged, or comes from a newer IoTDB than ` +
      "this library knows",
    "UNSUPPORTED",
  );
}
