// The version of a local file, and what a difference between two versions means.
import type { Stats } from "node:fs";

export type Change = "none" | "replaced" | "cut short" | "grown" | "rewritten";

const FIELDS = [
  "dev",
  "ino",
  "size",
  "mtimeMs",
  "ctimeMs",
  "birthtimeMs",
  "nlink",
  "mode",
  "uid",
  "gid",
] as const;

/** What `stat` tells of a version. The times have fractions, down to about 250 nanoseconds. */
export type Status = Pick<Stats, (typeof FIELDS)[number]>;

/** Writes the fields in the order of `FIELDS`. A loop would take longer than the `stat` does. */
export function stampOf(status: Status): string {
  const { dev, ino, size, mtimeMs, ctimeMs, birthtimeMs, nlink, mode, uid, gid } = status;
  return `${dev}:${ino}:${size}:${mtimeMs}:${ctimeMs}:${birthtimeMs}:${nlink}:${mode}:${uid}:${gid}`;
}

export function statusOf(stamp: string): Status {
  const numbers = stamp.split(":").map(Number);
  return Object.fromEntries(FIELDS.map((field, index) => [field, numbers[index]])) as Status;
}

export function changeBetween(before: Status, now: Status): Change {
  if (now.dev !== before.dev || now.ino !== before.ino) return "replaced";
  if (now.size !== before.size) return now.size < before.size ? "cut short" : "grown";
  if (now.mtimeMs !== before.mtimeMs) return "rewritten";
  if (now.ctimeMs === before.ctimeMs && now.birthtimeMs === before.birthtimeMs) return "none";
  // Links and permissions move the ctime too. Without those, a writer has put the mtime back.
  const hasSameOwner = now.uid === before.uid && now.gid === before.gid;
  return hasSameOwner && now.nlink === before.nlink && now.mode === before.mode
    ? "rewritten"
    : "none";
}

/** An inode's number is used again, and also on other machines, so the time of birth counts too. */
export function areSeparateFiles(one: Status, other: Status): boolean {
  return one.dev !== other.dev || one.ino !== other.ino || one.birthtimeMs !== other.birthtimeMs;
}
