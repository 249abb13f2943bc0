import { mapInParallel } from "../../base/parallel.js";
import { MAX_TIME, MIN_TIME } from "../../base/time/ranges.js";
import type { Source } from "../../storage/byte-source.js";
import { listFiles } from "../files/list-files.js";
import type { ReadOptions } from "../read-options.js";
import { resolveOptions } from "../read-settings.js";
import { OpenFiles } from "../table/open-files.js";
import { openDataset } from "../table/open-table.js";
import { Pacer } from "../table/pacer.js";
import { digestOf, fileKeys, fingerprintOf, type Part } from "./part.js";
import { type Unit, unitsOf } from "./units.js";

/** More make the tasks more even. */
const UNITS_PER_TASK = 16;

/**
 * Deals a table's rows out to tasks of about one size. Read one after another, the parts give each
 * row once and in its usual order. Undefined if the options choose rows by looking at all.
 */
export async function splitTsFile(
  source: Source,
  options: ReadOptions,
  tasksFor: (bytes: number) => number,
): Promise<Part[][] | undefined> {
  const settings = resolveOptions(options);
  const { limit, offset, downsample, order } = settings;
  if (limit < Infinity || offset > 0 || downsample !== undefined || order === "time")
    return undefined;

  const files = new OpenFiles(settings);
  try {
    const dataset = await listFiles(source, settings);
    const table = await openDataset(dataset, settings, files, new Pacer(settings, files));
    const stored = table.files.reduce((sum, { file }) => sum + file.dataEnd, 0);
    const units: Unit[] = [];
    const grain = stored / (UNITS_PER_TASK * tasksFor(stored));
    for await (const unit of unitsOf(table, grain)) units.push(unit);

    const keys = fileKeys(dataset.files);
    const layout = digestOf(table.query.layout);
    const used = [...new Set(units.flatMap((unit) => unit.files))];
    const fingerprints = await mapInParallel(used, fingerprintOf);
    const marks = new Map(used.map((one, index) => [one, fingerprints[index]]));
    return deal(units, tasksFor).map((task) =>
      joined(task).map(({ files: owners, subjects, range }): Part => {
        const marked = owners.map(
          (one) =>
            [keys.get(one.data) ?? "", marks.get(one) ?? "", one.file.input.source.stamp] as const,
        );
        return { layout, files: marked, subjects, range };
      }),
    );
  } finally {
    files.close();
  }
}

/** Each unit goes to the task in whose share its middle lies. */
function deal(units: readonly Unit[], tasksFor: (bytes: number) => number): Unit[][] {
  const total = units.reduce((sum, { bytes }) => sum + bytes, 0);
  const tasks = Array.from({ length: tasksFor(total) }, (): Unit[] => []);
  let passed = 0;
  for (const unit of units) {
    const place = Math.floor((tasks.length * (passed + unit.bytes / 2)) / (total || 1));
    tasks[Math.min(place, tasks.length - 1)].push(unit);
    passed += unit.bytes;
  }
  return tasks.filter((task) => task.length > 0);
}

/** Each part lists and opens its files anew, so neighbours become one where they can. */
function joined(units: readonly Unit[]): Unit[] {
  const parts: Unit[] = [];
  for (let unit of units) {
    for (let both; parts.length > 0 && (both = union(parts[parts.length - 1], unit)); parts.pop()) {
      unit = both;
    }
    parts.push(unit);
  }
  return parts;
}

function union(a: Unit, b: Unit): Unit | undefined {
  if (!a.subjects && !b.subjects) return { ...a, files: a.files.concat(b.files) };
  if (!a.subjects || !b.subjects || a.files !== b.files) return undefined;
  if (!a.range && !b.range) return { ...a, subjects: [a.subjects[0], b.subjects[1]] };
  if (!a.range || !b.range || a.subjects[0] !== b.subjects[0]) return undefined;
  const [{ start }, { end }] = [a.range, b.range];
  return { ...a, range: start === MIN_TIME && end === MAX_TIME ? undefined : { start, end } };
}
