// The format has no place for the unit of a file's times, so we keep it in the footer's properties.
import type { TimePrecision } from "../../base/time/units.js";
import type { Footer } from "./read-footer.js";

export const UNIT_PROPERTY = "timePrecision";

const decoder = new TextDecoder();

/** Undefined for a file that records none, as those of Apache's libraries. */
export function recordedUnitOf({
  properties,
}: Pick<Footer, "properties">): TimePrecision | undefined {
  const bytes = properties.get(UNIT_PROPERTY);
  const unit = bytes && decoder.decode(bytes.slice());
  return unit === "ms" || unit === "us" || unit === "ns" ? unit : undefined;
}
