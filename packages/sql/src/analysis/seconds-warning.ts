// Spark's casts between timestamps and numbers count seconds, and stored times have finer units.
import { UNIT_NAMES } from "@tsfile-js/core/internal/time";
import { oncePerAction } from "../connectors/warnings.js";
import type { Typed } from "../plan/resolved.js";
import { isSeconds, unitOf } from "../plan/stored-time.js";

const COMPARISON = /^(=|<|<=|>|>=|<=>|in|between)$/;

/** Warns if this cast or call takes a stored time for seconds, or compares one with seconds. */
export function warnOfSeconds(value: Typed, signal: AbortSignal): void {
  if (value.kind !== "operation") return;
  const { op, args, type } = value;
  if (op === "identity") warnOfSeconds(args[0], signal);
  const readsSeconds = op === "from_unixtime" || (op === "cast" && type.name === "timestamp");
  if (!readsSeconds && !(COMPARISON.test(op) && args.some(isSeconds))) return;

  for (const time of args) {
    const unit = unitOf(time);
    if (!unit) continue;
    const what = readsSeconds ? "is taken for seconds here" : "is compared with seconds here";
    const advice = readsSeconds
      ? "Use it as it is: it becomes a timestamp wherever one is wanted."
      : "Compare it with the timestamp or the date itself.";
    oncePerAction(signal)({
      code: "TIME_AS_SECONDS",
      message: `\`${time.name}\` counts ${UNIT_NAMES[unit]}, but ${what}. ${advice}`,
    });
  }
}

/** Warns if the number that is written to a column of stored times counts seconds. */
export function warnOfStoredSeconds(value: Typed, signal: AbortSignal): void {
  if (!isSeconds(value)) return;
  oncePerAction(signal)({
    code: "TIME_AS_SECONDS",
    message:
      "A count of seconds is written as a time, which has a finer unit, so it lands in 1970. " +
      "Insert the timestamp or the date itself.",
  });
}
