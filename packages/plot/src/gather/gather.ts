// One pass over the rows, which keeps only as many points as a chart can show.
import { TsFileError } from "@tsfile-js/core";
import { DataType, type Field, type RecordBatch, type Schema } from "apache-arrow";
import { DEFAULT_WIDTH, type PlotOptions } from "../options.js";
import { type ValueName, valueNamesOf } from "./names.js";
import { type Period, periodOf, within } from "./period.js";
import type { Cells } from "../series/extremes.js";
import { Points } from "../series/points.js";
import { chooseRoles } from "../series/roles.js";
import { SeriesSplitter } from "../series/split.js";
import { NANOS_PER_TICK, nanosPerTick, recentUnit } from "../series/times.js";

/** What has been gathered of one measurement. */
export interface Measurement {
  readonly name: string;
  readonly isBoolean: boolean;
  /** By the name of the series. */
  readonly series: Map<string, Points>;
  /** The points of the series beyond those that are kept one by one. */
  readonly rest: Points;
}

export interface Gathered {
  readonly measurements: readonly Measurement[];
  /** The measurements beyond the most that a chart shows. */
  readonly leftOut: readonly string[];
  /** The measurements that have no points. */
  readonly empty: readonly string[];
  /** All series that have points, in the order in which they came. */
  readonly seriesNames: readonly string[];
  /** Undefined if the table does not say, and its times are not seconds. */
  readonly nanosPerTick: bigint | undefined;
  /** Whether the times were taken as seconds for their size. */
  readonly guessedSeconds: boolean;
  readonly timeless: number;
}

/** As many as the default palette has colours. */
export const MOST_SERIES = 10;
const MOST_MEASUREMENTS = 8;

/** Thinning has a fixed cost, so it waits until this many points have piled up. */
const PILE = 2 ** 18;

export async function gather(
  batches: AsyncIterable<RecordBatch>,
  options: PlotOptions,
): Promise<Gathered> {
  let gatherer: Gatherer | undefined;
  for await (const batch of batches) {
    gatherer ??= new Gatherer(batch.schema, options);
    gatherer.add(batch);
  }
  if (!gatherer) throw new TsFileError("INVALID_DATA", "There is not one batch of rows to draw.");
  return gatherer.result();
}

class Gatherer {
  readonly #options: PlotOptions;
  readonly #splitter: SeriesSplitter;
  readonly #names: readonly ValueName[];
  /** The measurements that have a column of numbers, as opposed to booleans. */
  readonly #numeric: ReadonlySet<string>;
  readonly #period: Period | undefined;
  /** Where the points of each group and value column go. Null if nowhere. */
  readonly #targets: (Points | null | undefined)[][] = [];
  readonly #measurements = new Map<string, Measurement>();
  readonly #leftOut = new Set<string>();
  /** The name and rank of each series, by its labels. */
  readonly #series = new Map<string, { name: string; rank: number }>();
  readonly #taken = new Set<string>();
  #guessedSeconds = false;

  constructor(schema: Schema, options: PlotOptions) {
    const roles = chooseRoles(schema, options);
    this.#options = options;
    this.#splitter = new SeriesSplitter(schema, roles, (field, first) =>
      this.#unitOf(field, first),
    );
    this.#names = valueNamesOf(roles.values.map((index) => schema.fields[index].name));
    const isBoolean = roles.values.map((index) => DataType.isBool(schema.fields[index].type));
    this.#numeric = new Set(
      this.#names.filter((_, index) => !isBoolean[index]).map(({ measurement }) => measurement),
    );
    this.#period = periodOf(options);
  }

  add(batch: RecordBatch): void {
    const buckets = 2 * Math.ceil(this.#options.width ?? DEFAULT_WIDTH);
    const shown: (Cells | undefined)[] = [];
    this.#splitter.split(batch, (group, measure, all, start, end) => {
      const cells = (shown[measure] ??= this.#period
        ? within(this.#period, all, this.#splitter.nanosPerTick)
        : all);
      const targets = (this.#targets[group] ??= []);
      if (targets[measure] === undefined && hasPoints(cells, start, end)) {
        targets[measure] = this.#targetFor(group, measure);
      }
      const points = targets[measure];
      if (!points) return;
      points.append(cells, start, end);
      if (points.length > PILE) points.thin(buckets);
    });
  }

  result(): Gathered {
    const inOrder = [...new Set(this.#names.map(({ measurement }) => measurement))];
    return {
      measurements: inOrder.flatMap((name) => this.#measurements.get(name) ?? []),
      leftOut: [...this.#leftOut],
      empty: inOrder.filter((name) => !this.#measurements.has(name) && !this.#leftOut.has(name)),
      seriesNames: [...this.#taken],
      nanosPerTick: this.#splitter.nanosPerTick,
      guessedSeconds: this.#guessedSeconds,
      timeless: this.#splitter.timeless,
    };
  }

  /**
   * Only the first time decides whether a column counts seconds, because a clock that started at
   * zero reaches such numbers later.
   */
  #unitOf(field: Field<DataType>, first: bigint): bigint | undefined {
    const known = nanosPerTick(field, this.#options.timePrecision);
    this.#guessedSeconds = known === undefined && recentUnit(first) === "s";
    return this.#guessedSeconds ? NANOS_PER_TICK.s : known;
  }

  #targetFor(group: number, measure: number): Points | null {
    const { measurement: name, device } = this.#names[measure];
    const measurement = this.#measurementNamed(name);
    if (!measurement) return null;
    const labels = [...this.#splitter.groups[group], ...(device === undefined ? [] : [device])];
    const series = this.#seriesOf(labels);
    if (series.rank >= (this.#options.maxSeries ?? MOST_SERIES) && labels.length > 0) {
      return measurement.rest;
    }
    const points = measurement.series.get(series.name) ?? new Points();
    measurement.series.set(series.name, points);
    return points;
  }

  #measurementNamed(name: string): Measurement | undefined {
    if (!this.#measurements.has(name)) {
      const hasRoom = this.#measurements.size < MOST_MEASUREMENTS;
      if (hasRoom || this.#options.values !== undefined) {
        const isBoolean = !this.#numeric.has(name);
        this.#measurements.set(name, { name, isBoolean, series: new Map(), rest: new Points() });
      } else {
        this.#leftOut.add(name);
      }
    }
    return this.#measurements.get(name);
  }

  #seriesOf(labels: readonly (string | null)[]): { name: string; rank: number } {
    const key = JSON.stringify(labels);
    const known = this.#series.get(key);
    if (known) return known;
    // Different labels can read alike, such as a null and the text "null".
    let name = labels.map(String).join(" · ");
    while (this.#taken.has(name)) name += "′";
    const series = { name, rank: this.#series.size };
    this.#taken.add(name);
    this.#series.set(key, series);
    return series;
  }
}

function hasPoints({ valid }: Cells, start: number, end: number): boolean {
  return !valid || valid.subarray(start, end).includes(1);
}
