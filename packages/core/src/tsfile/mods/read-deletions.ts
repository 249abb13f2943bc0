import type { Warn } from "../../base/warnings.js";
import type { ModsFile } from "../../storage/byte-source.js";
import { type Device, deviceName } from "../metadata/model.js";
import type { Deletion, Deletions } from "./deletions.js";
import { nodesOf, type Parsed, type TreeEntry } from "./entries.js";
import { parseMods, type TextEntry } from "./parse-mods.js";
import { parseMods2 } from "./parse-mods2.js";
import { isWild, nodeMatcher, PatternTree } from "./pattern-tree.js";
import { TableDeletions } from "./table-deletions.js";

/**
 * The deletions in the mods files of one TsFile. `version` is that file's format version, which
 * tells what a `.mods` file means.
 *
 * Both kinds lie side by side only while a server converts the old into the new, so all entries
 * of both hold.
 */
export function readDeletions(files: readonly ModsFile[], warn: Warn, version = 3): Deletions {
  const deletions = new FileDeletions(warn, version);
  for (const file of files) deletions.read(file);
  return deletions;
}

class FileDeletions implements Deletions {
  private readonly tree = new TreeDeletions();
  private readonly tables = new TableDeletions();
  /**
   * A `.mods` file may come from IoTDB 0.12, whose paths also cover what lies below them. These are
   * the deletions that it would then add.
   */
  private doubtful: { readonly name: string; readonly deletions: TreeDeletions } | undefined;
  private readonly warn: Warn;
  private readonly version: number;

  constructor(warn: Warn, version: number) {
    this.warn = warn;
    this.version = version;
  }

  read(file: ModsFile): void {
    if (file.format === "mods") {
      this.addText(file.name, this.complete(file, parseMods(file)));
      return;
    }
    for (const entry of this.complete(file, parseMods2(file))) {
      if (entry.model === "tree") this.tree.add(entry);
      else this.tables.add(entry);
    }
  }

  of(device: Device, table: string | undefined): readonly Deletion[] {
    if (table !== undefined) return this.tables.of(device, table);
    if (this.doubtful && this.doubtful.deletions.of(device).length > 0) {
      this.warn(
        "DELETION_UNCERTAIN",
        `${this.doubtful.name} deletes a pattern with a * that has further series below it. ` +
          "They are kept, as IoTDB keeps them since 0.13. If IoTDB 0.12 wrote the file, it had " +
          "deleted them too: add .** to the pattern in a copy of the file.",
      );
    }
    return this.tree.of(device);
  }

  private complete<Entry>(file: ModsFile, { entries, tornAt }: Parsed<Entry>): Entry[] {
    if (tornAt !== undefined) {
      this.warn(
        "DELETION_TORN",
        `${file.name} ends in an unfinished deletion at offset ${tornAt}. It is ignored, as ` +
          "IoTDB ignores it.",
      );
    }
    return entries;
  }

  /** Up to IoTDB 0.12 a path stood for all that is below it; from 0.13, only for itself. */
  private addText(name: string, entries: readonly TextEntry[]): void {
    const mayBeFrom012 = this.version === 3 && !entries.some(hasNewSyntax);
    for (const entry of entries) {
      if (this.version < 3 || entry.hasNoStart) {
        this.addVersioned(name, entry);
        continue;
      }
      this.tree.add(entry);
      if (!mayBeFrom012) continue;
      if (entry.nodes.some(isWild)) {
        this.doubtful ??= { name, deletions: new TreeDeletions() };
        this.doubtful.deletions.addBelow(entry);
      } else {
        // Since 0.13 a series has nothing below it, so this changes nothing for newer files.
        this.tree.addBelow(entry);
      }
    }
  }

  /** Before IoTDB 0.12 an entry holds a version number in place of an offset. */
  private addVersioned(name: string, entry: TextEntry): void {
    this.warn(
      "DELETION_UNCERTAIN",
      `${name} comes from IoTDB 0.11 or earlier. Its deletions are applied to the whole TsFile, ` +
        "so points that were written again after a deletion, into the same file, are left out too.",
    );
    const whole = { ...entry, before: Infinity };
    this.tree.add(whole);
    this.tree.addBelow(whole);
  }
}

function hasNewSyntax({ nodes }: TextEntry): boolean {
  return nodes.some((node) => node.startsWith("`") || node === "**");
}

/** The deletions of the tree model, by the devices that they concern. */
class TreeDeletions {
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
