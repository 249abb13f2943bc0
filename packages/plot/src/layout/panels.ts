import type { MarkName } from "../options.js";
import type { BandPoint, LinePoint } from "./traces.js";

export interface Line {
  /** Its entry in the legend. */
  readonly name: string;
  readonly mark: MarkName;
  readonly isBoolean: boolean;
  readonly points: readonly LinePoint[];
}

export interface Panel {
  readonly measurements: readonly string[];
  readonly lines: readonly Line[];
  readonly bands: readonly (readonly BandPoint[])[];
}

/** Measurements get one panel only if each still fills this fraction of its height. */
const LEAST_FILL = 1 / 3;

export function merged(panels: readonly Panel[]): Panel {
  return {
    measurements: panels.flatMap(({ measurements }) => measurements),
    lines: panels.flatMap(({ lines }) => lines),
    bands: panels.flatMap(({ bands }) => bands),
  };
}

/** Joins the panels that one scale would serve without flattening any. */
export function joinAlike(panels: readonly Panel[]): Panel[] {
  const groups: Panel[][] = [];
  for (const panel of panels) {
    const group = groups.find((members) => fitTogether([...members, panel]));
    if (group) group.push(panel);
    else groups.push([panel]);
  }
  return groups.map(merged);
}

function fitTogether(panels: readonly Panel[]): boolean {
  const whole = spanOf(merged(panels));
  return panels.every((panel) => spanOf(panel) >= LEAST_FILL * whole);
}

function spanOf({ lines }: Panel): number {
  let [low, high] = [Infinity, -Infinity];
  for (const { value } of lines.flatMap(({ points }) => points)) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return high - low;
}
