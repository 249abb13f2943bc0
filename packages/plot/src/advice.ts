/** The remedy with which each of a chart's notes ends. */
export interface Advice {
  readonly unit: string;
  readonly manySeries: string;
  readonly manyColumns: string;
  readonly sharedTimes: string;
}

/**
 * A caller can put its own advice under this key of the options, as the command line does to name
 * its flags.
 */
export const ADVICE = Symbol("advice");

export interface Advised {
  readonly [ADVICE]?: Advice;
}

export const LIBRARY_ADVICE: Advice = {
  unit: "Set timePrecision, or give timestamps, to be sure.",
  manySeries: "Filter the rows, or raise maxSeries.",
  manyColumns: "Choose columns with values.",
  sharedTimes: "Select the columns that tell them apart, or name them with series.",
};
