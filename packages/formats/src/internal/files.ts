// Opening and writing files of any format. Not a public API.
export type { Batches } from "../cells/rows.js";
export type { EncodeOptions } from "../encode-options.js";
export type { InputOptions, InputTable } from "../input-table.js";
export {
  encodeBatches,
  extensionOf,
  FILE_FORMATS,
  FORMAT_NAMES,
  type FormatName,
  formatOfFile,
  openInput,
} from "../table.js";
export { writeFile } from "../write-file.js";
