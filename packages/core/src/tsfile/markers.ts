// The fixed bytes that frame a file and its items (TSFileConfig.java, MetaMarker.java).

import type { SeriesRole } from "./types.js";

/** The byte that starts each item between the file's head and its index. */
export const Marker = {
  /** A chunk group's header; in version 2, its footer. */
  GROUP: 0,
  CHUNK: 1,
  INDEX: 2,
  /** Version 2 only: an int64 version number. */
  VERSION: 3,
  /** Two int64 positions in IoTDB's log. */
  PLAN_INDEXES: 4,
  SINGLE_PAGE_CHUNK: 5,
} as const;

/** The bits that a role adds to a chunk's marker and to a series' flag byte. */
export const ROLE_BITS: Record<SeriesRole, number> = { plain: 0, time: 0x80, value: 0x40 };

export const WITHOUT_ROLE = 0x3f;

export function roleOf(flags: number): SeriesRole {
  if (flags & ROLE_BITS.time) return "time";
  return flags & ROLE_BITS.value ? "value" : "plain";
}
