// A write that would not read back as it was given is refused, or comes with a warning.
import { TsFileError } from "../base/errors.js";
import { counted } from "../base/text/values.js";
import { isLossy } from "../tsfile/codecs/encoders.js";
import type { ColumnMapping } from "./mapping/column-mapping.js";
import type { InputSummary } from "./output/write-rows.js";
import type { TextClashes } from "./sort/text-clashes.js";
import type { WriteSummary } from "./write-options.js";
import type { TagOrigin, WriteSettings } from "./write-settings.js";

/** Up to this fraction of all rows, those of one time and device are taken for true repeats. */
const MOST_MERGED = 0.01;

export function warnOfRounding(
  { fields }: ColumnMapping,
  { encodings, warn }: WriteSettings,
): void {
  for (const type of new Set(fields.map((field) => field.type))) {
    if (!isLossy(type, encodings[type])) continue;
    warn(
      "LOSSY_ENCODING",
      `${encodings[type]} is lossy: it rounds ${type} values to two decimals. ` +
        "GORILLA, CHIMP and PLAIN keep them exactly.",
    );
  }
}

/** A write is refused because it would merge rows that differ in these text columns. */
export class TextClashError extends TsFileError {
  readonly columns: readonly string[];

  constructor(columns: readonly string[], message: string) {
    super("INVALID_DATA", message);
    this.columns = columns;
  }
}

/** What is known of the rows that were merged into others. */
export interface Merging {
  readonly givenRows: number;
  readonly tagOrigin: TagOrigin;
  readonly clashes: TextClashes;
  /** The names of the data's columns. */
  readonly names: readonly string[];
}

/** Unless the user has named the tags, only rows that look like true repeats may be merged. */
export function checkMerging(summary: WriteSummary, merging: Merging): void {
  if (merging.tagOrigin === "user") return;
  checkTexts(summary, merging);
  if (summary.form === "table") checkMergedCount(summary, merging);
}

function checkTexts(summary: WriteSummary, { tagOrigin, clashes, names }: Merging): void {
  // Files that hold different fields of one device give rows that only fill each other's nulls.
  const nullsCount = tagOrigin === "guess" || summary.replaced > 0;
  const columns = clashes.fields
    .filter(
      (field) => clashes.different.has(field) || (nullsCount && clashes.partlyNull.has(field)),
    )
    .map(({ index }) => names[index]);
  if (columns.length === 0) return;

  const { form, tags } = summary;
  const wayOut =
    form === "table"
      ? `To keep them all, set \`tags\` to ${[...tags, ...columns].join(",")}. ` +
        "To let the later row win, give `tags` all the same, even an empty list."
      : `To keep them all, write a table: set \`tags\` to ${[...tags, ...columns].join(",")}. ` +
        `To let the later row win, set \`form\` to ${form}.`;
  throw new TextClashError(
    columns,
    `Rows with the same ${keyOf(summary)} differ in ${columns.join(", ")} and would be merged, ` +
      `so nothing was written. ${wayOut}`,
  );
}

function checkMergedCount(summary: WriteSummary, { givenRows, tagOrigin }: Merging): void {
  const merged = givenRows - summary.rows;
  const lost = tagOrigin === "guess" ? merged : Math.min(merged, summary.replaced);
  if (lost <= MOST_MERGED * givenRows) return;
  throw new TsFileError(
    "INVALID_DATA",
    `${counted(merged, "row")} of ${givenRows.toLocaleString("en-US")} would be merged into others ` +
      `with the same ${keyOf(summary)}, so nothing was written. Keep the columns that tell devices ` +
      "apart, and name them with `tags`. If the rows are true repeats, give `tags` all the same, " +
      "even an empty list.",
  );
}

function keyOf({ tags }: WriteSummary): string {
  return ["time", ...tags].join(" and ");
}

export function warnOfLosses(
  summary: WriteSummary,
  input: InputSummary,
  { warn }: WriteSettings,
): void {
  if (summary.replaced > 0) {
    warn(
      "VALUES_REPLACED",
      `${counted(summary.replaced, "value")} gave way to a later one for the same series and time.`,
    );
  }
  if (summary.form !== "table" && input.emptyRows > 0) {
    warn(
      "EMPTY_ROWS_DROPPED",
      `The tree model cannot hold a row without a value, so ${counted(input.emptyRows, "row")} ` +
        "had to be left out. A table keeps such rows.",
    );
  }
}
