// Writes the index: a tree of devices, and below each device a tree of its measurements
// (MetadataIndexNode.java, MetadataIndexConstructor.java).
import type { ByteWriter } from "../../base/bytes/byte-writer.js";
import { compareNames } from "../../base/lists.js";
import type { Output } from "../encode/output.js";
import { NodeType } from "./read-index.js";
import { type Segments, writeDeviceId, type WrittenDevice } from "./write-device.js";
import { writeSeries } from "./write-series.js";

/** The most entries in a node, and the most series under one entry. Java assumes this number. */
const DEGREE = 256;

/** A node whose children have been written, from the first entry's offset to `end`. */
export interface IndexNode {
  readonly type: number;
  /** A key is a device's id, or a measurement's name. */
  readonly entries: readonly { readonly key: Segments | string; readonly offset: number }[];
  readonly end: number;
}

export interface IndexedDevice {
  readonly segments: Segments;
  readonly root: IndexNode;
}

export class IndexWriter {
  private readonly output: Output;
  private readonly version: 3 | 4;

  constructor(output: Output, version: 3 | 4) {
    this.output = output;
    this.version = version;
  }

  /** Writes a device's series, and all of their tree but its root. */
  writeMeasurements({ segments, series }: WrittenDevice): IndexedDevice {
    const sorted = [...series.values()].sort((a, b) => compareNames(a.name, b.name));
    const leaves = this.writeLevel(NodeType.LEAF_MEASUREMENT, groupsOf(sorted), (group) => {
      for (const one of group) writeSeries(this.output.writer, one);
      return group[0].name;
    });
    return { segments, root: this.writeUpToRoot(NodeType.INTERNAL_MEASUREMENT, leaves) };
  }

  /** Takes sorted devices, and writes all of their tree but its root. */
  writeDevices(devices: readonly IndexedDevice[]): IndexNode {
    const type = NodeType.LEAF_DEVICE;
    if (devices.length === 0) return { type, entries: [], end: this.output.offset };
    const leaves = this.writeLevel(type, devices, ({ segments, root }) => {
      this.writeNode(this.output.writer, root);
      return segments;
    });
    return this.writeUpToRoot(NodeType.INTERNAL_DEVICE, leaves);
  }

  writeNode(out: ByteWriter, { type, entries, end }: IndexNode): void {
    out.varint(entries.length);
    for (const { key, offset } of entries) {
      if (typeof key === "string") out.name(key);
      else writeDeviceId(out, key, this.version);
      out.int64(offset);
    }
    out.int64(end);
    out.byte(type);
  }

  private writeUpToRoot(type: number, level: IndexNode[]): IndexNode {
    while (level.length > 1) {
      level = this.writeLevel(type, level, (node) => {
        this.writeNode(this.output.writer, node);
        return node.entries[0].key;
      });
    }
    return level[0];
  }

  /** Returns the nodes that point to the children. `write` writes a child and gives its key. */
  private writeLevel<Child>(
    type: number,
    children: readonly Child[],
    write: (child: Child) => Segments | string,
  ): IndexNode[] {
    return groupsOf(children).map((group) => {
      const entries = group.map((child) => ({ offset: this.output.offset, key: write(child) }));
      return { type, entries, end: this.output.offset };
    });
  }
}

function groupsOf<Item>(items: readonly Item[]): Item[][] {
  const groups: Item[][] = [];
  for (let i = 0; i < items.length; i += DEGREE) groups.push(items.slice(i, i + DEGREE));
  return groups;
}
