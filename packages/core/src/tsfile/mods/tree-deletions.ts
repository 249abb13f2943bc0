import { type Device, deviceName } from "../metadata/model.js";
import type { Deletion } from "./deletions.js";
import { nodesOf, type TreeEntry } from "./entries.js";
import { nodeMatcher, PatternTree } from "./pattern-tree.js";

/** The deletions of the tree model, by the devices that they concern. */
export class TreeDeletions {
  private readonly byDevice = new PatternTree<Deletion>();

  add({ nodes, start, end, before }: TreeEntry): void {
    const last = nodes[nodes.length - 1];
    const deletion = { start, end, before, covers: nodeMatcher(last) };
    this.byDevice.add(nodes.slice(0, -1), deletion);
    // A closing ** is the measurement alone, or also the last levels of the device.
    if (last === "**") this.byDevice.add(nodes, deletion);
  }

  /** Adds what lies below the entry's path, which IoTDB before 0.13 deleted with it. */
  addBelow(entry: TreeEntry): void {
    this.add({ ...entry, nodes: [...entry.nodes, "**"] });
  }

  of(device: Device): Deletion[] {
    return this.byDevice.find(nodesOf(deviceName(device)));
  }
}
