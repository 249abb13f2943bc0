// The stamp of a local file, and what a difference between two stamps means.
import type { BigIntStats } from "node:fs";

export type Change = "none" | "replaced" | "cut short" | "grown" | "rewritten";

export function stampOf(status: BigIntStats): string {
  const { dev, ino, size, mtimeNs, ctimeNs, birthtimeNs, nlink, mode, uid, gid } = status;
  const attributes = `${nlink}.${mode}.${uid}.${gid}`;
  return `${dev}.${ino}:${size}:${mtimeNs}:${ctimeNs}:${attributes}:${birthtimeNs}`;
}

export function changeBetween(earlier: string, later: string): Change {
  if (earlier === later) return "none";
  const [before, now] = [partsOf(earlier), partsOf(later)];
  if (now.identity !== before.identity) return "replaced";
  if (now.size !== before.size) return now.size < before.size ? "cut short" : "grown";
  if (now.modified !== before.modified) return "rewritten";
  // Links and permissions move the ctime too. Without those, a writer has put the mtime back.
  return now.attributes === before.attributes ? "rewritten" : "none";
}

/** An inode's number is used again, and also on other machines, so the time of birth counts too. */
export function areSeparateFiles(one: string, other: string): boolean {
  const [left, right] = [partsOf(one), partsOf(other)];
  return left.identity !== right.identity || left.born !== right.born;
}

interface Parts {
  readonly identity: string;
  readonly size: number;
  readonly modified: string;
  readonly attributes: string;
  readonly born: string;
}

function partsOf(stamp: string): Parts {
  const [identity, size, modified, , attributes, born] = stamp.split(":");
  return { identity, size: Number(size), modified, attributes, born };
}
