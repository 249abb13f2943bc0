// For the other tsfile-js packages, without the SQL front end or DuckDB. Not a public API.
export { cellReader, type CellStyle } from "./cells/cells.js";
export type { Batches } from "./cells/rows.js";
export { encodeBatches, type EncodeOptions, type FileFormat } from "./encode.js";
export type { InputOptions, InputTable } from "./input-table.js";
export { openInput } from "./open-input.js";
export { writeFile } from "./write-file.js";
