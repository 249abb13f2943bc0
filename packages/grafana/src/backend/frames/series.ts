import { isText, valueTypeOf } from "@tsfile-js/core/internal/arrow";
import { floorDivide, NANOS_PER, type TimeRange } from "@tsfile-js/core/internal/time";
import {
  type Cells,
  chooseRoles,
  Extremes,
  Points,
  repeatsTimes,
  type Roles,
  SeriesSplitter,
  type UnitFinder,
} from "@tsfile-js/plot/internal/series";
import * as arrow from "apache-arrow";
import type { DataType, Field, RecordBatch, Schema } from "apache-arrow";
import {
  type Frame,
  info,
  NO_DATA,
  type Notice,
  type Result,
  roundingNotices,
  warning,
} from "./frame.js";
import { TIME_TYPE, toNanos } from "./times.js";

/** The panel's range in milliseconds, and how many buckets it has. */
interface Resolution {
  readonly from: number;
  readonly to: number;
  readonly buckets: number;
}

export interface SeriesOptions {
  readonly unitOf: UnitFinder;
  /** Without it, every point is kept. */
  readonly resolution: Resolution | undefined;
  /** An alert tells series apart by their labels alone, and fails if two have the same. */
  readonly labelsColumns: boolean;
}

/**
 * A series keeps all its points until there are more of them than buckets. Then it is downsampled.
 */
interface Series {
  points: Points | Extremes;
  count: number;
}

/** A frame for each series, sorted by time. */
export async function seriesFrames(
  batches: AsyncIterable<RecordBatch>,
  options: SeriesOptions,
): Promise<Result> {
  let collector: Collector | undefined;
  for await (const batch of batches) {
    collector ??= new Collector(batch.schema, options);
    collector.add(batch);
  }
  return collector?.result() ?? { frames: [NO_DATA], notices: [] };
}

class Collector {
  readonly #fields: readonly Field<DataType>[];
  readonly #roles: Roles;
  readonly #splitter: SeriesSplitter;
  readonly #resolution: Resolution | undefined;
  readonly #labelsColumns: boolean;
  /** By group, then by value column. */
  readonly #series: (Series | undefined)[][] = [];

  constructor(schema: Schema, { unitOf, resolution, labelsColumns }: SeriesOptions) {
    this.#fields = schema.fields as Field<DataType>[];
    this.#roles = rolesOf(schema);
    this.#splitter = new SeriesSplitter(schema, this.#roles, unitOf);
    this.#resolution = resolution;
    this.#labelsColumns = labelsColumns && this.#roles.values.length > 1;
  }

  add(batch: RecordBatch): void {
    this.#splitter.split(batch, (group, measure, cells, start, end) => {
      const flags = cells.valid?.subarray(start, end);
      const count = flags?.reduce((sum, flag) => sum + flag, 0) ?? end - start;
      if (count === 0) return;

      const series = ((this.#series[group] ??= [])[measure] ??= { points: new Points(), count: 0 });
      series.count += count;
      const resolution = this.#resolution;
      if (resolution && series.count > resolution.buckets && series.points instanceof Points) {
        const range = rangeOf(resolution, this.#splitter.nanosPerTick);
        const extremes = new Extremes(range, resolution.buckets);
        extremes.append(series.points);
        series.points = extremes;
      }
      series.points.append(cells, start, end);
    });
  }

  result(): Result {
    const { groups, rounded, timeless } = this.#splitter;
    const frames: Frame[] = [];
    let [given, kept, hasRepeats] = [0, 0, false];
    for (const measure of this.#roles.values.keys()) {
      for (const group of inLabelOrder(groups)) {
        const series = this.#series.at(group)?.at(measure);
        if (!series) continue;
        const cells = sorted(series);
        given += series.count;
        kept += cells.values.length;
        hasRepeats ||= repeatsTimes(cells);
        frames.push(this.#frameOf(cells, measure, groups[group]));
      }
    }
    if (frames.length === 0) frames.push(NO_DATA);

    const notices: Notice[] = roundingNotices(rounded);
    if (kept < given) notices.push(downsamplingNotice(given, kept));
    if (timeless > 0) notices.push(warning(`Rows without a time are left out: ${timeless}.`));
    if (hasRepeats) {
      notices.push(
        warning(
          "Some rows of a series share a time. Select the tags that tell them apart. " +
            "To group by a computed time, give its position, as in GROUP BY 1.",
        ),
      );
    }
    return { frames, notices };
  }

  #frameOf({ times, values }: Cells, measure: number, texts: readonly (string | null)[]): Frame {
    const timeName = this.#fields[this.#roles.time].name;
    const nanos = toNanos(timeName, { times }, this.#splitter.nanosPerTick);
    const { name, type } = this.#fields[this.#roles.values[measure]];
    // As a double, a stored 4.89 would show as 4.889999866.
    const numbers = arrow.makeVector(
      type.ArrayType === Float32Array ? new Float32Array(values) : values,
    );
    return {
      columns: [
        { name: timeName, chunks: [arrow.makeData({ type: TIME_TYPE, data: nanos })] },
        { name, labels: this.#labelsOf(name, texts), chunks: numbers.data },
      ],
    };
  }

  #labelsOf(column: string, texts: readonly (string | null)[]): Record<string, string> {
    const names = this.#roles.labels.map((index) => this.#fields[index].name);
    const labels = texts.flatMap((text, index): [string, string][] =>
      text === null ? [] : [[names[index], text]],
    );
    if (this.#labelsColumns) {
      let key = "measurement";
      while (names.includes(key)) key += "_";
      labels.push([key, column]);
    }
    return Object.fromEntries(labels);
  }
}

/** As in Grafana's other SQL sources, every text column is a label. */
function rolesOf(schema: Schema): Roles {
  const { time, values, labels } = chooseRoles(schema);
  const isLabel = (index: number): boolean =>
    labels.includes(index) || isText(valueTypeOf(schema.fields[index]));
  return { time, values, labels: [...schema.fields.keys()].filter(isLabel) };
}

function rangeOf({ from, to }: Resolution, nanosPerTick = 1n): TimeRange {
  const tickAt = (millis: number): bigint =>
    floorDivide(BigInt(millis) * NANOS_PER.ms, nanosPerTick);
  return { start: tickAt(from), end: tickAt(Math.max(from, to)) };
}

/** Series are sorted by label, so that each keeps its colour from one refresh to the next. */
function inLabelOrder(groups: readonly (string | null)[][]): number[] {
  const keys = groups.map((labels) => labels.join("\0"));
  return [...keys.keys()].sort((a, b) => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b]));
}

function sorted({ points }: Series): Cells {
  if (points instanceof Extremes) return points.points();
  points.sort();
  return points;
}

function downsamplingNotice(given: number, kept: number): Notice {
  const [all, few] = [given, kept].map((count) => count.toLocaleString("en-US"));
  const text =
    `Downsampled from ${all} to ${few} points: the first, last, lowest and highest of each ` +
    "bucket. Turn Downsample off before you add up or average them.";
  return info(text);
}
