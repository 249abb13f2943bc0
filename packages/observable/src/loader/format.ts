import { basename } from "node:path";
import { invalidOption } from "@tsfile-js/core/internal";

export const FORMATS = ["arrow", "parquet", "csv", "tsv", "json"] as const;

export type LoaderFormat = (typeof FORMATS)[number];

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
