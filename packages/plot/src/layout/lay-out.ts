// Decides what the chart shows: its panels, how many points each line gets, and its notes.
import { spanOf } from "@tsfile-js/core/internal/time";
import { ADVICE, type Advised, LIBRARY_ADVICE } from "../advice.js";
import { type Gathered, type Measurement, MOST_SERIES } from "../gather/gather.js";
import { periodOf } from "../gather/period.js";
import { DEFAULT_WIDTH, type MarkName, type PlotOptions } from "../options.js";
import { bandNote, listOf, lossNotes, unitNote } from "./notes.js";
import { joinAlike, type Line, merged, type Panel } from "./panels.js";
import { spanText, type TimeAxis, timeAxisOf } from "./time-axis.js";
import { bandOf, type Grid, lineOf } from "./traces.js";
import { type Points, repeatsTimes } from "../series/points.js";

export interface Layout {
  /** Undefined if there is nothing to draw. */
  readonly axis?: TimeAxis;
  readonly panels: readonly Panel[];
  readonly notes: readonly string[];
}

/** Beside a band, more lines than these only hide it. */
const SERIES_BESIDE_BAND = 4;

/** For each pixel of width, over all lines. This keeps a default chart under 500 kB. */
const POINTS_PER_PIXEL = { line: 40, step: 14, area: 10, dot: 12 };

export function layOut(gathered: Gathered, options: PlotOptions & Advised): Layout {
  const advice = options[ADVICE] ?? LIBRARY_ADVICE;
  const { measurements, seriesNames } = gathered;
  const all = measurements.flatMap(({ series, rest }) => [...series.values(), rest]);
  const range = spanOf(all.flatMap((points) => points.range() ?? []));
  if (!range) {
    return { panels: [], notes: ["There are no points to draw.", ...lossNotes(gathered, advice)] };
  }

  const { width = DEFAULT_WIDTH, maxSeries } = options;
  const hasBand = seriesNames.length > Math.max(maxSeries ?? MOST_SERIES, 1);
  const shown = hasBand ? seriesNames.slice(0, maxSeries ?? SERIES_BESIDE_BAND) : seriesNames;
  const axis = timeAxisOf(range, gathered.nanosPerTick, periodOf(options) !== undefined);
  // Wider than the buckets that points were thinned in, or the band would have false notches.
  const bandGrid: Grid = { range, axis, buckets: Math.ceil(width / 3) };

  const lineCount = measurements.flatMap(({ series }) => shown.filter((name) => series.has(name)));
  const gridFor = (mark: MarkName): Grid => {
    const perLine = (POINTS_PER_PIXEL[mark] * width * (hasBand ? 0.6 : 1)) / (4 * lineCount.length);
    return { range, axis, buckets: Math.ceil(Math.min(width, Math.max(perLine, 20))) };
  };

  const arrangement = options.panels ?? "auto";
  const nameOf = (measurement: string, series: string): string => {
    if (seriesNames.length === 1) return measurement;
    return arrangement === "one" && measurements.length > 1 ? `${series} · ${measurement}` : series;
  };
  const infinite = all.some(
    ({ values }) => values.includes(Infinity) || values.includes(-Infinity),
  );
  const each = measurements.map((measurement): Panel => {
    const { isBoolean } = measurement;
    const mark = options.mark ?? (isBoolean ? "step" : "line");
    const bands =
      hasBand || measurement.rest.length > 0 ? [bandOf(pooled(measurement), bandGrid)] : [];
    const lines = shown.flatMap((series): Line[] => {
      const points = measurement.series.get(series);
      return points
        ? [
            {
              name: nameOf(measurement.name, series),
              mark,
              isBoolean,
              points: lineOf(points, gridFor(mark)),
            },
          ]
        : [];
    });
    return { measurements: [measurement.name], lines, bands };
  });

  const drawn = measurements.flatMap(({ series }) =>
    shown.flatMap((name) => series.get(name) ?? []),
  );
  const notes = [
    spanText(axis),
    hasBand && bandNote(shown.length, seriesNames.length, advice),
    drawn.some(repeatsTimes) && `Some rows of a series share a time. ${advice.sharedTimes}`,
    infinite && "Infinite values are left out.",
    unitNote(gathered, range, advice),
    gathered.empty.length > 0 && `No points in ${listOf(gathered.empty)}.`,
    ...lossNotes(gathered, advice),
  ].filter((note) => typeof note === "string");

  if (arrangement === "one") return { axis, panels: [merged(each)], notes };
  const mayJoin = arrangement === "auto" && seriesNames.length === 1;
  return { axis, panels: mayJoin ? joinAlike(each) : each, notes };
}

/** The points of all series of a measurement. */
function pooled({ series, rest }: Measurement): Points {
  for (const { times, values } of series.values()) rest.append({ times, values });
  return rest;
}
