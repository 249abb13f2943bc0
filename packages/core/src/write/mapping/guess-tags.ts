import type { TimePrecision } from "../../base/time/units.js";
import { type BatchSlice, readColumn } from "../../columns/arrow/from-batches.js";
import { LabelCodes } from "../../columns/arrow/from-labels.js";
import { timeImporter } from "../../columns/arrow/from-times.js";
import { Column } from "../../columns/column.js";
import { PairCodes } from "../../columns/pair-codes.js";

/** The first rows of the data. */
export interface Sample {
  readonly slices: readonly BatchSlice[];
  readonly isEverything: boolean;
  readonly precision: TimePrecision;
}

interface Candidate {
  readonly index: number;
  readonly codes: Int32Array;
  readonly distinct: number;
}

/**
 * Picks those of the `texts` columns that are needed to tell rows of one time apart, given that
 * the `given` columns are tags. Where there is a choice, the one with fewer values is taken.
 */
export function guessTags(
  sample: Sample,
  time: number,
  texts: readonly number[],
  given: readonly number[],
): number[] {
  if (sample.slices[0].length === 0) return [];

  const timeKeys = timeCodes(sample, time);
  for (const index of given) new PairCodes().fold(timeKeys, candidateOf(sample, index).codes);
  const candidates = texts.map((index) => candidateOf(sample, index));
  const best = countRows(timeKeys, candidates);

  let kept = candidates;
  for (const one of candidates.toSorted((a, b) => b.distinct - a.distinct || b.index - a.index)) {
    // A column with one value so far may be naming the first of many devices.
    if (!sample.isEverything && one.distinct === 1 && one.codes[0] !== 0) continue;
    const others = kept.filter((other) => other !== one);
    if (countRows(timeKeys, others) === best) kept = others;
  }
  return kept.map(({ index }) => index);
}

function timeCodes({ slices, precision }: Sample, time: number): Int32Array {
  const times = new Column("TIMESTAMP");
  const importTimes = timeImporter(slices[0].schema.fields[time], precision);
  for (const slice of slices) {
    readColumn(slice, time, (data) => {
      importTimes(times, data);
    });
  }
  const words = times.words();
  const pairs = new PairCodes();
  const codes = new Int32Array(times.length);
  for (let row = 0; row < codes.length; row++) {
    codes[row] = pairs.codeOf(words[2 * row], words[2 * row + 1]);
  }
  return codes;
}

function candidateOf({ slices }: Sample, index: number): Candidate {
  const labels = new LabelCodes(slices[0].schema.fields[index]);
  const codes = new Int32Array(slices.reduce((sum, { length }) => sum + length, 0));
  for (const slice of slices) {
    const part = readColumn(slice, index, (data) => labels.codesOf(data));
    codes.set(part, slice.firstRow - slices[0].firstRow);
  }
  // A dictionary may have entries that no row uses.
  const used = new PairCodes();
  used.fold(new Int32Array(codes.length), codes);
  return { index, codes, distinct: used.count };
}

/** How many rows are left when those that agree in their time and these columns are merged. */
function countRows(timeKeys: Int32Array, columns: readonly Candidate[]): number {
  const keys = timeKeys.slice();
  for (const { codes } of columns) new PairCodes().fold(keys, codes);
  return keys.reduce((highest, key) => Math.max(highest, key), 0) + 1;
}
