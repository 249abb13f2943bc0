// Weighs a table in pieces that follow each other: files, their devices, or stretches of time.
import { ALL_TIME, intersect, MAX_TIME, MIN_TIME, type TimeRange } from "../../base/time/ranges.js";
import type { Statistics } from "../../tsfile/types.js";
import { likelyPoints } from "../plan/bounds.js";
import { listSubjects, readSubjects, type Subject } from "../table/device-sets.js";
import type { OpenTable } from "../table/open-table.js";
import type { TableFile } from "../table/table-file.js";

export interface Unit {
  /** One array for all the units of a file, or of a set of merged files. */
  readonly files: readonly TableFile[];
  readonly subjects?: readonly [number, number];
  readonly range?: TimeRange;
  /** An estimate of what is read. No unit is left out for it. */
  readonly bytes: number;
}

/** Of files that need no cutting, so many devices tell how much is in the time range. */
const SAMPLE = 4;
const SUBJECTS_AT_ONCE = 1024;
const MARKS_PER_CHUNK = 16;

/** No unit is much larger than `grain` bytes, unless it is a single instant. */
export async function* unitsOf(table: OpenTable, grain: number): AsyncGenerator<Unit> {
  const { range } = table.query;
  for await (const subjects of listSubjects(table)) {
    if (subjects.length === 0) continue;
    const owners = subjects.flatMap(({ devices }) => devices.flat().map(({ owner }) => owner));
    const files = [...new Set(owners)];
    const bytes = files.reduce((sum, { file }) => sum + file.dataEnd, 0);
    const weighed = bytes > grain ? subjects : subjects.slice(0, SAMPLE);

    const counts: { all: number; wanted: number }[] = [];
    for await (const chunks of chunksOf(weighed)) {
      counts.push({ all: pointsIn(chunks), wanted: pointsIn(chunks, range) });
    }
    const perPoint = bytes / (counts.reduce((sum, { all }) => sum + all, 0) || 1);
    const weights = counts.map(({ wanted }) => wanted * perPoint);
    if (bytes <= grain) {
      yield { files, bytes: weights.reduce((sum, weight) => sum + weight) };
      continue;
    }

    for (const [index, weight] of weights.entries()) {
      const unit = { files, subjects: [index, index + 1] as const, bytes: weight };
      if (weight <= grain) yield unit;
      else yield* slicesOf(unit, subjects[index], range, Math.ceil(weight / grain));
    }
  }
}

async function* chunksOf(subjects: readonly Subject[]): AsyncGenerator<Statistics[]> {
  for (let start = 0; start < subjects.length; start += SUBJECTS_AT_ONCE) {
    for (const devices of await readSubjects(subjects.slice(start, start + SUBJECTS_AT_ONCE))) {
      const series = devices.flat().flatMap((stored) => stored.series);
      yield series.flatMap(({ chunks }) => chunks.map(({ statistics }) => statistics));
    }
  }
}

function pointsIn(chunks: readonly Statistics[], range?: TimeRange): number {
  const times = range ? [range] : ALL_TIME;
  return chunks.reduce((points, chunk) => points + likelyPoints(chunk, times), 0);
}

/** The slices cover all time, whatever the statistics say. */
async function* slicesOf(
  unit: Unit,
  subject: Subject,
  range: TimeRange,
  count: number,
): AsyncGenerator<Unit> {
  const marks: { time: bigint; points: number }[] = [];
  for await (const chunks of chunksOf([subject])) {
    for (const chunk of chunks.filter((one) => one.count > 0)) {
      for (const { start, end } of intersect([range], [chunk])) {
        const points = pointsIn([chunk], range) / MARKS_PER_CHUNK;
        for (let mark = 0; mark < MARKS_PER_CHUNK; mark++) {
          marks.push({
            time: start + ((end - start) * BigInt(mark)) / BigInt(MARKS_PER_CHUNK),
            points,
          });
        }
      }
    }
  }
  marks.sort((a, b) => Number(a.time - b.time));

  const total = marks.reduce((sum, { points }) => sum + points, 0);
  let [start, passed] = [MIN_TIME, 0];
  for (const { time, points } of marks) {
    if (passed >= total / count && time > start) {
      yield { ...unit, range: { start, end: time - 1n }, bytes: (unit.bytes * passed) / total };
      [start, passed] = [time, 0];
    }
    passed += points;
  }
  yield { ...unit, range: { start, end: MAX_TIME }, bytes: (unit.bytes * passed) / total };
}
