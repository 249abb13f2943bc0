// Finds values by their rank without sorting them all.

/** Below this length, sorting is as quick. */
const FEW = 24;
/** The pivots of a longer range come from a sample of about its length to this power. */
const SAMPLE_POWER = 0.6;
const LEAST_SAMPLED = 600;

/**
 * Moves the value of this rank to its place, with none greater before it and none less after it.
 * There must be no NaN.
 */
export function selectRank(
  values: Float64Array,
  rank: number,
  start = 0,
  end = values.length,
): void {
  // An unlucky order ends in a sort, so it cannot take quadratic time.
  for (let rounds = 64; end - start > FEW && rounds > 0; rounds--) {
    const pivot = pivotFor(values, rank, start, end);
    const below = moveAhead(values, start, end, pivot);
    if (rank < below) {
      end = below;
    } else if (below > start) {
      start = below;
    } else {
      start = moveEqualAhead(values, start, end, pivot);
      if (rank < start) return;
    }
  }
  values.subarray(start, end).sort();
}

/** A value just beyond the rank, as seen from the nearer end, cuts off the most. */
function pivotFor(values: Float64Array, rank: number, start: number, end: number): number {
  const length = end - start;
  if (length < LEAST_SAMPLED) {
    const a = values[start];
    const b = values[start + (length >> 1)];
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[end - 1]));
  }
  const sample = new Float64Array(Math.floor(length ** SAMPLE_POWER));
  const step = length / sample.length;
  for (let i = 0; i < sample.length; i++) sample[i] = values[start + Math.floor(i * step)];
  const margin = Math.sqrt(sample.length) * (rank - start < length / 2 ? 1 : -1);
  const place = Math.max(
    Math.min(Math.round((rank - start) / step + margin), sample.length - 1),
    0,
  );
  selectRank(sample, place);
  return sample[place];
}

/** Moves the values below the pivot to the front. It has no branch that noise would mislead. */
function moveAhead(values: Float64Array, start: number, end: number, pivot: number): number {
  let next = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[next];
    values[next] = value;
    next += +(value < pivot);
  }
  return next;
}

function moveEqualAhead(values: Float64Array, start: number, end: number, pivot: number): number {
  let next = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[next];
    values[next] = value;
    next += +(value === pivot);
  }
  return next;
}

/** A growing list of doubles. */
export class Doubles {
  length = 0;
  private all = new Float64Array(16);

  get values(): Float64Array {
    return this.all.subarray(0, this.length);
  }

  /** Room for `count` more values, which the caller writes from `length` on and then counts. */
  reserve(count: number): Float64Array {
    if (this.length + count > this.all.length) {
      const larger = new Float64Array(Math.max(this.length + count, 2 * this.all.length));
      larger.set(this.values);
      this.all = larger;
    }
    return this.all;
  }
}
