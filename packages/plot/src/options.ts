import type * as Plot from "@observablehq/plot";
import { describeValue, invalidOption } from "@tsfile-js/core/internal/options";
import { suggest } from "@tsfile-js/core/internal/text";
import type { RoleNames } from "./series/roles.js";

export type MarkName = "line" | "step" | "dot" | "area";

/** Besides these, any option of `Plot.plot` is passed on to each panel. */
export interface PlotOptions
  extends RoleNames, Omit<Plot.PlotOptions, "title" | "subtitle" | "caption" | "figure"> {
  /** How each series is drawn. Default: `line`, and `step` for booleans. */
  mark?: MarkName;
  /**
   * How many series of a measurement are drawn one by one. With more, a band shows the range of
   * all. By default up to 10 are drawn, and 4 of any larger number.
   */
  maxSeries?: number;
  /** `auto` (default) lets measurements of one series share a panel if their scales are alike. */
  panels?: "auto" | "one" | "each";
  /** The unit of times that are integers, if the table does not say it. */
  timePrecision?: "ms" | "us" | "ns";
  title?: string;
  subtitle?: string;
  caption?: string;
  signal?: AbortSignal;
}

export const DEFAULT_WIDTH = 800;

const CHOICES = {
  mark: ["line", "step", "dot", "area"],
  panels: ["auto", "one", "each"],
  timePrecision: ["ms", "us", "ns"],
};

const RANGES = { width: [160, 10_000], height: [60, 10_000], maxSeries: [0, 1000] };

export function checkOptions(options: PlotOptions): void {
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    if (value === undefined || choices.includes(value)) continue;
    throw invalidOption(`\`${name}\` cannot be ${describeValue(value)}. ${suggest("", choices)}`);
  }
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    const value = options[name as keyof typeof RANGES];
    if (value === undefined || (value >= least && value <= most)) continue;
    throw invalidOption(
      `\`${name}\` takes a number from ${least} to ${most}, not ${describeValue(value)}.`,
    );
  }
  for (const [scale, option] of [
    ["x", "time"],
    ["y", "values"],
    ["color", "series"],
  ] as const) {
    if (typeof options[scale] !== "string" && !Array.isArray(options[scale])) continue;
    throw invalidOption(
      `\`${scale}\` takes the options of a scale. Name columns with \`${option}\`.`,
    );
  }
}
