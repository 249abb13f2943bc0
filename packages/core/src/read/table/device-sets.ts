// Divides a table into subjects, whose rows are in the order of time and follow each other.
import { flatten, groupBy } from "../../base/lists.js";
import { FILES_AT_ONCE, mapAhead, mapByFile } from "../../base/parallel.js";
import { type Condition, FALSE } from "../../columns/filter/condition.js";
import type { StoredDevice } from "../plan/plan-stream.js";
import type { OpenTable } from "./open-table.js";
import { withLabels, withPartition } from "./query.js";
import type { ListedDevice, TableFile } from "./table-file.js";

/** One device; in the wide form, all of them. It lies in one file, unless files are merged. */
export interface Subject {
  /** For each device, its entries in the files that have it, the newest last. */
  readonly devices: readonly (readonly ListedDevice[])[];
  /** What is left of the filter once the labels and the partition are put in. */
  readonly condition: Condition;
  /** Its share of the whole table, for progress. */
  readonly share: number;
}

/** The subjects of one file, or of one set of merged files, at a time. */
export async function* listSubjects(table: OpenTable): AsyncGenerator<Subject[]> {
  const { query } = table;
  const sets = fileSets(table).filter(([{ data }]) => withPartition(query, data) !== FALSE);
  const ahead = query.stopsEarly ? 1 : FILES_AT_ONCE;
  yield* mapAhead(sets, ahead, async (files) => {
    const all = await subjectsOf(table, files, 1 / sets.length);
    return table.subjects ? all.slice(...table.subjects) : all;
  });
  table.onAllListed?.();
}

/** Files are merged within a partition, so that leaving one out changes no row of another. */
function fileSets({ files, merges }: OpenTable): TableFile[][] {
  if (!merges) return files.map((file) => [file]);
  const byPartition = groupBy(files, ({ data }) => JSON.stringify(data.partitionValues));
  return [...byPartition.values()].map((set) =>
    set.sort((a, b) => a.data.precedence - b.data.precedence),
  );
}

async function subjectsOf(
  { query, compare }: OpenTable,
  files: readonly TableFile[],
  share: number,
): Promise<Subject[]> {
  const condition = withPartition(query, files[0].data);
  const listed: ListedDevice[] = [];
  for await (const all of mapAhead(files, FILES_AT_ONCE, (file) => file.listDevices())) {
    for (const one of all) {
      if (withLabels(query, condition, one.device) !== FALSE) listed.push(one);
    }
  }

  const devices: ListedDevice[][] = [];
  listed.sort(compare).forEach((one, i) => {
    const isSame = i > 0 && one.owner !== listed[i - 1].owner && compare(listed[i - 1], one) === 0;
    if (isSame) devices[devices.length - 1].push(one);
    else devices.push([one]);
  });
  if (query.layout.form === "wide") {
    return devices.length === 0 ? [] : [{ devices, condition, share }];
  }
  return devices.map((entries) => ({
    devices: [entries],
    condition: withLabels(query, condition, entries[0].device),
    share: share / devices.length,
  }));
}

/**
 * Reads the series metadata of the subjects' devices, in one go for each file. The result has the
 * shape of each subject's `devices`.
 */
export async function readSubjects(subjects: readonly Subject[]): Promise<StoredDevice[][][]> {
  const listed = flatten(flatten(subjects.map(({ devices }) => devices)));
  const stored = await mapByFile(
    listed,
    ({ owner }) => owner,
    (owner, devices) => owner.readDevices(devices),
  );
  let next = 0;
  return subjects.map(({ devices }) => devices.map((entries) => entries.map(() => stored[next++])));
}
