import { AGGREGATES } from "./aggregates.js";
import { ARITHMETIC } from "./arithmetic.js";
import { ARRAYS } from "./arrays.js";
import { BUCKETS } from "./buckets.js";
import type { Definition } from "./definition.js";
import { ENDS } from "./ends.js";
import { LOGIC } from "./logic.js";
import { MATH } from "./math.js";
import { PATTERNS } from "./patterns.js";
import { STATISTICS } from "./statistics.js";
import { STEPS } from "./steps.js";
import { TEXT } from "./text.js";
import { TIME_ARITHMETIC } from "./time-arithmetic.js";
import { TIME_TEXT } from "./time-text.js";
import { TIME } from "./time.js";
import { WEIGHTS } from "./weights.js";
import { WINDOWS } from "./windows.js";

const SCALARS = [LOGIC, ARITHMETIC, MATH, TEXT, PATTERNS, TIME, TIME_ARITHMETIC, TIME_TEXT, ARRAYS];
const TIME_SERIES = [BUCKETS, ENDS, STEPS, WEIGHTS];

/** Every operator and function, by its lower-case name. What is not here is refused. */
export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  [...SCALARS, ...TIME_SERIES, AGGREGATES, STATISTICS, WINDOWS].flatMap((group) =>
    Object.entries(group),
  ),
);
