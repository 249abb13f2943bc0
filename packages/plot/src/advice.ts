/** The way out that ends each of a chart's notes. */
export interface Advice {
  readonly unit: string;
  readonly manySeries: string;
  readonly manyColumns: string;
  readonly sharedTimes: string;
}

/** The key of other advice among the options, for a caller whose users know other names. */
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
