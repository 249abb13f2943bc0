// A time may be written without quotes, but a date alone is a subtraction of three integers.
import { oncePerAction } from "../connectors/warnings.js";
import type { Typed } from "../plan/resolved.js";
import { unitOf } from "../plan/stored-time.js";

/** The name that such a subtraction gets, in which the integers have lost their leading zeros. */
const SUBTRACTION = /^\(\((\d{4}) - (\d\d?)\) - (\d\d?)\)$/;

export function warnOfBareDate(args: readonly Typed[], signal: AbortSignal): void {
  const parts = args.map(({ name }) => SUBTRACTION.exec(name)).find((match) => match !== null);
  if (!parts || !args.some(unitOf)) return;
  const date = parts
    .slice(1)
    .map((part) => part.padStart(2, "0"))
    .join("-");
  oncePerAction(signal)({
    code: "DATE_AS_SUBTRACTION",
    message: `${date} is a subtraction here. For the date, put it in quotes: '${date}'.`,
  });
}
