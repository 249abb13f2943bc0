// The first N rows by time come from the N devices whose first rows are earliest. Finding those a
// few devices at a time spares the merge from holding a reader for every device.
import { flatten } from "../../base/lists.js";
import { Rows, TIME } from "../../columns/rows.js";
import type { DeviceSet } from "../table/device-sets.js";
import type { Pacer } from "../table/pacer.js";
import { compareDevices } from "../table/table-file.js";
import type { Scan } from "./plan-readers.js";
import { openWindow, type Stream } from "./streams.js";

/** The chosen sets are read twice, which pays only if there are this many times more in all. */
const LEAST_SURPLUS = 4;
const SETS_AT_ONCE = { local: 32, remote: 1024 };

interface Start {
  readonly set: DeviceSet;
  readonly time: bigint;
}

/** The scan, less the device sets that a limit on rows in the order of time leaves out. */
export async function withEarliestSets(scan: Scan, pacer: Pacer): Promise<Scan> {
  const { order, offset, limit } = scan.settings;
  // The search narrows the time range, which would change the points that downsampling keeps.
  if (order !== "time" || limit === Infinity || scan.buckets) return scan;
  if (scan.query.layout.form === "wide") return scan;

  const lists: (readonly DeviceSet[])[] = [];
  for await (const list of scan.deviceSets) lists.push(list.slice());
  const sets = [...flatten(lists)];
  const count = offset + limit;
  if (sets.length <= LEAST_SURPLUS * count) return { ...scan, deviceSets: lists };

  sets.sort((a, b) => compareDevices(a.devices[0][0], b.devices[0][0]));
  const chosen = new Set((await earliestOf(sets, count, scan, pacer)).map(({ set }) => set));
  return { ...scan, deviceSets: [sets.filter((set) => chosen.has(set))] };
}

/** Of sets that start at one time, the one that comes first in `sets` wins. */
async function earliestOf(
  sets: readonly DeviceSet[],
  count: number,
  scan: Scan,
  pacer: Pacer,
): Promise<Start[]> {
  const settings = { ...scan.settings, order: "device" as const };
  const step = scan.isRemote ? SETS_AT_ONCE.remote : SETS_AT_ONCE.local;
  const origin = new Rows(scan.query.types, 0);
  let query = { ...scan.query, isOutput: new Set([TIME]), stopsEarly: true };
  let starts: Start[] = [];

  for (let next = 0; next < sets.length && query.range.start <= query.range.end; next += step) {
    const some = sets.slice(next, next + step);
    const window = { sets: some, labels: some.map(() => []) };
    for (const stream of (await openWindow({ ...scan, query, settings }, window)).streams) {
      const time = await firstTimeOf(stream, origin, pacer);
      if (time !== undefined) starts.push({ set: stream.set, time });
    }
    if (starts.length >= 2 * count) {
      starts = firstOf(starts, count);
      // Only an earlier row matters now, so metadata rules out most sets and nothing is decoded.
      query = { ...query, range: { start: query.range.start, end: starts[count - 1].time - 1n } };
    }
    if (pacer.isDue) await pacer.pause(0, 0);
  }
  return firstOf(starts, count);
}

function firstOf(starts: readonly Start[], count: number): Start[] {
  return starts.toSorted((a, b) => Number(a.time - b.time)).slice(0, count);
}

async function firstTimeOf(
  { reader }: Stream,
  origin: Rows,
  pacer: Pacer,
): Promise<bigint | undefined> {
  const rows = origin.working(1);
  for (let hasMore = true; hasMore && rows.length === 0;) {
    hasMore = await reader.read(rows);
    if (pacer.isDue) await pacer.pause(0, 0);
  }
  const time = rows.length > 0 ? rows.column(TIME).int64()[0] : undefined;
  rows.release();
  return time;
}
