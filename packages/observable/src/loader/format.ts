import { basename } from "node:path";
import { invalidOption } from "@tsfile-js/core/internal/options";
import { FORMAT_NAMES, type FormatName } from "@tsfile-js/formats/internal/files";

/** A page reads JSON as one array, and has no reader for JSON lines. */
export type LoaderFormat = Exclude<FormatName, "ndjson"> | "tsv" | "json";

export const FORMATS: readonly LoaderFormat[] = [
  ...FORMAT_NAMES.filter((name) => name !== "ndjson"),
  "tsv",
  "json",
];

/** A loader is named for the file that it makes, such as `plant.arrow.ts`. */
function find(path: string): LoaderFormat | undefined {
  const extension = basename(path).split(".").slice(1).at(-2);
  return FORMATS.find((format) => format === extension);
}

export function isLoader(path: string): boolean {
  return find(path) !== undefined;
}

export function formatOf(path: string): LoaderFormat {
  const format = find(path);
  if (format) return format;
  throw invalidOption(
    `The name "${basename(path)}" tells no format. Name the loader like plant.arrow.ts, with ` +
      `one of ${FORMATS.join(", ")}, or give emit a \`format\`.`,
  );
}
