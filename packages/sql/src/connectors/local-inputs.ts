import { listInputFiles, schemeOf } from "@tsfile-js/core/internal/files";
import type { Read } from "../plan/tree.js";
import { fileOptionsOf } from "./files/options.js";
import { formatOf } from "./format-names.js";

/** The local CSV, JSON, Parquet or Arrow files that a read stands for. */
export async function localInputsOf(read: Read): Promise<string[]> {
  if (["tsfile", "iotdb"].includes(formatOf(read))) return [];
  const paths = read.paths ?? [fileOptionsOf(read).path ?? []].flat();
  const local = paths.filter((path) => (schemeOf(path) ?? "file") === "file");
  if (local.length === 0) return [];
  return (await listInputFiles(local, {})).files.map(({ name }) => name);
}
