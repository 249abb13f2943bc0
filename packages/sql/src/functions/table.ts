import { AGGREGATES } from "./aggregates.js";
import { ARITHMETIC } from "./arithmetic.js";
import type { Definition } from "./definition.js";
import { LOGIC } from "./logic.js";
import { MATH } from "./math.js";
import { TEXT } from "./text.js";
import { TIME } from "./time.js";

/** Every operator and function, by its lower-case name. What is not here is refused. */
export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  [LOGIC, ARITHMETIC, MATH, TEXT, TIME, AGGREGATES].flatMap((group) => Object.entries(group)),
);
