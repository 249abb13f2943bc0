import { MAGIC } from "../../base/types.js";
import type { Backend } from "../../storage/backend.js";
import type { DataFile } from "./dataset.js";
import type { IoTDBPlace } from "./iotdb-place.js";
import type { ListOptions } from "./list-options.js";
import { type FileContent, readStart } from "./stored-file.js";

/** A file, before it is known which other files the source stands for. */
export interface Candidate extends Pick<DataFile, "name" | "location" | "isNamed"> {
  readonly content: FileContent;
  /** The directories between a directory source and the file. */
  readonly folders?: readonly string[];
  readonly place?: IoTDBPlace;
}

/** The files of one source. */
export interface Listing {
  readonly name: string;
  readonly files: readonly Candidate[];
  /** IoTDB folders that may hold newer values than the files do. */
  readonly counterparts?: { readonly backend: Backend; readonly paths: ReadonlySet<string> };
}

/** Goes by the name where that is enough, since it costs no read. */
export async function looksLikeTsFile(file: Candidate, options: ListOptions): Promise<boolean> {
  if (file.isNamed || hasTsFileName(file) || options.anyFormat) return true;
  const start = await readStart(await file.content.open(), MAGIC.length, options);
  return String.fromCharCode(...start) === MAGIC;
}

export function hasTsFileName(file: Candidate): boolean {
  return file.name.endsWith(".tsfile");
}
