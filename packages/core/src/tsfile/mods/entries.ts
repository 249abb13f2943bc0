// What the two kinds of mods file say, in the same terms.
import { DataFault } from "../../base/errors.js";
import { splitPath } from "../../base/text/path.js";
import type { TimeRange } from "../../base/time/ranges.js";

export type Segments = readonly (string | null)[];

export interface TreeEntry extends TimeRange {
  readonly model: "tree";
  /** The nodes of a pattern for the whole path of a series. */
  readonly nodes: readonly string[];
  readonly before: number;
}

export interface TableEntry extends TimeRange {
  readonly model: "table";
  readonly table: string;
  /** A device must meet all of them. */
  readonly conditions: readonly Condition[];
  /** The list is empty if whole rows are deleted. */
  readonly columns: readonly string[];
}

/** Segment 0 is the table's name, and a segment past the last is null. */
export type Condition =
  | { readonly kind: "equals"; readonly segment: number; readonly value: string | null }
  | { readonly kind: "not-null"; readonly segment: number }
  | { readonly kind: "one-of"; readonly devices: readonly Segments[] };

export interface Parsed<Entry> {
  readonly entries: Entry[];
  /** Where a last entry starts that was not written to its end. */
  readonly tornAt: number | undefined;
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A name that was decoded wrongly would match nothing, and its deleted rows would come back. */
export function decodeText(bytes: Uint8Array): string {
  try {
    // A copy, since browsers do not decode shared memory.
    return utf8.decode(new Uint8Array(bytes));
  } catch {
    throw new DataFault("its text is not UTF-8");
  }
}

export function checkedRange(start: bigint, end: bigint): TimeRange {
  if (start > end) throw new DataFault(`its times run backwards, from ${start} to ${end}`);
  return { start, end };
}

export function isQuoted(node: string): boolean {
  return node.startsWith("`") || node.startsWith('"');
}

/** Like `splitPath`, but also for the double quotes that IoTDB used before backquotes. */
export function nodesOf(path: string): string[] {
  const nodes: string[] = [];
  let isOpen = false;
  for (const part of splitPath(path)) {
    if (isOpen) nodes[nodes.length - 1] += `.${part}`;
    else nodes.push(part);
    const node = nodes[nodes.length - 1];
    isOpen = node.startsWith('"') && (node.length === 1 || !part.endsWith('"'));
  }
  return nodes;
}

export function patternNodes(pattern: string): string[] {
  const nodes = nodesOf(pattern);
  const isSound = (node: string): boolean =>
    isQuoted(node) ? node.length > 1 && node.endsWith(node[0]) : /^[^,]+$/.test(node);
  if (!/^(root|\*\*?)$/i.test(nodes[0]) || !nodes.every(isSound)) {
    throw new DataFault("its path is not well formed");
  }
  return nodes;
}
