import type { TimeRange } from "../../base/time/ranges.js";
import type { Device } from "../metadata/model.js";

/** What IoTDB has deleted from one file. */
export interface Deletions {
  /**
   * The deletions that concern a device, named as the file stores it. This is cheap if there are
   * none.
   */
  of(device: Device, table: string | undefined): readonly Deletion[];
}

export interface Deletion extends TimeRange {
  /** Which series lose their values. Undefined if the rows themselves go. */
  readonly covers: ((measurement: string) => boolean) | undefined;
  /** Only chunks that start before this offset were there to be deleted from. */
  readonly before: number;
}
