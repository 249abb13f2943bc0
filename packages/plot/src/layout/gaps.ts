const FEW_GAPS = 3;

/** A long step is compared with up to `NEAR` neighbours, if it has at least `LEAST_NEAR`. */
const NEAR = 6;
const LEAST_NEAR = 3;

/**
 * The longest step in time that is not a gap. Nulls cannot tell: in a wide or downsampled table
 * they only mean that the row belongs to another series. So the series' own pace decides.
 */
function longestStep(all: readonly number[]): number {
  const steps = Float64Array.from(all).sort();
  const at = (quantile: number): number => Math.floor(quantile * (steps.length - 1));
  const [short, usual] = [steps[at(0.25)], steps[at(0.75)]];
  // At a steady pace, even one missing point shows. Many such holes are the work of downsampling.
  const isSteady = steps[Math.max(at(0.75), at(0.98) - FEW_GAPS)] < 1.2 * short;
  return (isSteady ? 1.75 : 5) * usual;
}

/** Where a series has slowed down, its steps are long, but no longer than those around them. */
function keepsPace(steps: readonly number[], index: number): boolean {
  const before = steps.slice(Math.max(0, index - NEAR), index);
  const after = steps.slice(index + 1, index + 1 + NEAR);
  const around = [...before.slice(-NEAR / 2), ...after.slice(0, NEAR / 2)];
  return [before, after, around].some(
    (near) => near.length >= LEAST_NEAR && steps[index] <= longestStep(near),
  );
}

/** Puts a point without a value into each gap, where Plot then lifts the pen. */
export function withGaps<Point extends { time: number }>(
  points: readonly Point[],
  least: number,
  blank: (before: Point) => Point,
): readonly Point[] {
  // Points of one time make no step.
  const ends = [...points.keys()].filter(
    (row) => row > 0 && points[row].time > points[row - 1].time,
  );
  if (ends.length === 0) return points;
  const steps = ends.map((row) => points[row].time - points[row - 1].time);
  const longest = Math.max(least, longestStep(steps));
  const gaps = new Set(
    ends.filter((_, index) => steps[index] > longest && !keepsPace(steps, index)),
  );
  return points.flatMap((point, row) =>
    gaps.has(row) ? [blank(points[row - 1]), point] : [point],
  );
}
