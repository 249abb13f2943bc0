// Reads the index tree (MetadataIndexNode.java): device nodes lead to measurement nodes, which lead
// to the metadata of series.
import type { Block, ByteReader } from "../../base/bytes/byte-reader.js";
import { DataFault, locate } from "../../base/errors.js";
import type { ByteRange } from "../../storage/byte-ranges.js";
import type { Input } from "../../storage/input.js";
import { loadKernels } from "../codecs/kernels.js";
import { readNameLength, readSize } from "../fields.js";
import type { FormatVersion } from "../types.js";
import type { Device, TagHint } from "./model.js";
import { mayMatch, skipUnwanted } from "./tag-search.js";

export const NodeType = {
  INTERNAL_DEVICE: 0,
  LEAF_DEVICE: 1,
  INTERNAL_MEASUREMENT: 2,
  LEAF_MEASUREMENT: 3,
} as const;

/** An entry has a key of at least one byte, and an offset of eight. */
const SMALLEST_ENTRY = 9;

/** This hint allows no value for the first tag, so it matches no device. */
const NO_DEVICE: TagHint = [[]];

export interface IndexFormat {
  readonly input: Input;
  readonly version: FormatVersion;
  readonly maxDepth: number;
}

/** The top of a tree of devices. It lies in the footer, and is parsed when devices are listed. */
export interface Root extends ByteRange {
  readonly block: Block;
  readonly isEmpty: boolean;
}

/** A leaf has devices, and any other node has nodes below it. */
interface DeviceNode {
  readonly devices: readonly Device[];
  readonly below: readonly ByteRange[];
}

/** The bytes of some series metadata, and the position of their device in the caller's list. */
export interface SeriesRange extends ByteRange {
  readonly device: number;
}

/**
 * Writers sort devices in different orders, so a search by key could miss some. The leaves are
 * small and adjacent: all are read, and only the entries that match the hint become objects.
 */
export async function listDevices(
  format: IndexFormat,
  roots: readonly Root[],
  hint?: TagHint,
): Promise<Device[]> {
  const { input, version } = format;
  const search = hint && { hint, kernels: await loadKernels() };
  const devices: Device[] = [];
  let below: ByteRange[] = [];
  const visit = (reader: ByteReader): void => {
    const isLeaf = isLeafAhead(reader);
    if (isLeaf && search && !mayMatch(reader, search.hint, search.kernels)) return;
    const node = isLeaf ? readWithKeys(reader, version, hint) : readDeviceNode(reader, version);
    for (const device of node.devices) devices.push(device);
    for (const range of node.below) below.push(range);
  };

  for (const { block, start, end } of roots)
    input.parse(block, { start, end }, "the footer", visit);
  for (let depth = 2; below.length > 0; depth++) {
    const level = below;
    below = [];
    checkLevel(format, level, depth);
    await input.parseAll(level, "the index node", visit);
  }
  return devices;
}

/** Finds the end of a root, and leaves the reader there. */
export function passRoot(reader: ByteReader, version: FormatVersion): Root {
  const start = reader.offset;
  const count = reader.count(readSize(reader, version), SMALLEST_ENTRY);
  for (let left = count; left > 0; left--) {
    if (version === 4) left -= skipUnwanted(reader, left - 1, NO_DEVICE);
    skipKey(reader, version);
    reader.skip(8);
  }
  reader.skip(8);
  readNodeType(reader);
  return { block: reader.block, start, end: reader.offset, isEmpty: count === 0 };
}

/** Follows each device's measurement nodes down to its series metadata. */
export async function findSeries(
  format: IndexFormat,
  devices: readonly Device[],
): Promise<SeriesRange[]> {
  const found: SeriesRange[] = [];
  let level: SeriesRange[] = devices.map(({ start, end }, device) => ({ start, end, device }));
  for (let depth = 1; level.length > 0; depth++) {
    checkLevel(format, level, depth);
    const below: SeriesRange[] = [];
    await format.input.parseAll(level, "the index node", (reader, { device }) => {
      const offsets = readOffsets(reader, format.version, skipName);
      const isLeaf = readNodeType(reader) === NodeType.LEAF_MEASUREMENT;
      for (let i = 1; i < offsets.length; i++) {
        (isLeaf ? found : below).push({ start: offsets[i - 1], end: offsets[i], device });
      }
    });
    level = below;
  }
  checkLevel(format, found, 1);
  return found;
}

/** A node tells its kind only at its end. The keys of the nodes below it are of no use. */
function readDeviceNode(reader: ByteReader, version: FormatVersion): DeviceNode {
  const start = reader.offset;
  const offsets = readOffsets(reader, version, skipKey);
  // Up to 0.13, a root that lists the devices themselves is marked as a measurement node.
  if (readNodeType(reader) === NodeType.INTERNAL_DEVICE) {
    return { devices: [], below: offsets.slice(1).map((end, i) => ({ start: offsets[i], end })) };
  }
  reader.offset = start;
  return readWithKeys(reader, version);
}

function readWithKeys(reader: ByteReader, version: FormatVersion, hint?: TagHint): DeviceNode {
  const devices: Device[] = [];
  // An entry stores only its start, so it stays open until the next one shows its end.
  let open: { segments: (string | null)[]; start: number; end: number } | undefined;
  for (let left = reader.count(readSize(reader, version), SMALLEST_ENTRY); left > 0; left--) {
    if (hint && !open) left -= skipUnwanted(reader, left, hint);
    if (left === 0) break;
    const start = reader.offset;
    const isWanted = !hint || skipUnwanted(reader, 1, hint) === 0;
    reader.offset = start;
    const segments = readKey(reader, version);
    const offset = reader.size64();
    if (open) open.end = offset;
    open = isWanted ? { segments, start: offset, end: offset } : undefined;
    if (open) devices.push(open);
  }
  const end = reader.size64();
  if (open) open.end = end;
  const isLeaf = readNodeType(reader) !== NodeType.INTERNAL_DEVICE;
  return isLeaf ? { devices, below: [] } : { devices: [], below: devices };
}

export function readKey(reader: ByteReader, version: FormatVersion): (string | null)[] {
  const count = version === 4 ? reader.count(reader.varint(), 1) : 1;
  const segments: (string | null)[] = [];
  for (let i = 0; i < count; i++) {
    segments.push(reader.nullableText(readNameLength(reader, version)));
  }
  return segments;
}

function skipKey(reader: ByteReader, version: FormatVersion): void {
  const count = version === 4 ? reader.count(reader.varint(), 1) : 1;
  for (let i = 0; i < count; i++) skipName(reader, version);
}

function skipName(reader: ByteReader, version: FormatVersion): void {
  reader.skip(Math.max(readNameLength(reader, version), 0));
}

/** The offset of each entry of a node, then the end of the last. */
function readOffsets(reader: ByteReader, version: FormatVersion, skip: typeof skipKey): number[] {
  const offsets: number[] = [];
  for (let left = reader.count(readSize(reader, version), SMALLEST_ENTRY); left > 0; left--) {
    skip(reader, version);
    offsets.push(reader.size64());
  }
  offsets.push(reader.size64());
  return offsets;
}

function readNodeType(reader: ByteReader): number {
  const type = reader.byte();
  if (type > NodeType.LEAF_MEASUREMENT) throw new DataFault(`it has the unknown kind ${type}`);
  return type;
}

/** A node's type is its last byte. */
function isLeafAhead({ block, offset, remaining }: ByteReader): boolean {
  return block.bytes[offset - block.start + remaining - 1] === NodeType.LEAF_DEVICE;
}

/** Nodes that point at each other could otherwise multiply without end. */
function checkLevel(
  { input, maxDepth }: IndexFormat,
  level: readonly ByteRange[],
  depth: number,
): void {
  if (level.length === 0) return;
  let fault: DataFault | undefined;
  if (depth > maxDepth) {
    fault = new DataFault(
      `it is over ${maxDepth} levels deep. If the file is sound, raise \`limits.indexDepth\``,
      "LIMIT_EXCEEDED",
    );
  } else if (level.reduce((sum, { start, end }) => sum + Math.abs(end - start), 0) > input.size) {
    fault = new DataFault("its entries cover more bytes than the file has");
  }
  if (fault) throw locate(fault, input.name, "the index", level[0].start);
}
