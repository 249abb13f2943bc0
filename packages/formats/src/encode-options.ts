import type { Zone } from "@tsfile-js/core/internal/time";

export interface EncodeOptions {
  /** CSV: puts an apostrophe before text that a spreadsheet would run. Default: true. */
  readonly escapeFormulas?: boolean | undefined;
  /** CSV: what stands between cells. Default: a comma. */
  readonly delimiter?: string | undefined;
  /** CSV: whether the first line names the columns. Default: true. */
  readonly header?: boolean | undefined;
  /** CSV: the zone of timestamps, asked for once the rows have begun to come. Default: UTC. */
  readonly zoneOf?: (() => Zone | undefined) | undefined;
  /** Arrow: a `stream` can be read as it arrives, a `file` (the default) adds an index. */
  readonly layout?: "stream" | "file" | undefined;
}
