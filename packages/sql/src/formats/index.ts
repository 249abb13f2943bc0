// For the other tsfile-js packages, without the SQL front end or DuckDB. Not a public API.
export { cellReader, type CellStyle } from "./cells/cells.js";
export type { Batches } from "./cells/rows.js";
export { encodeBatches, type EncodeOptions, type FileFormat } from "./encode.js";
export type { InputOptions, InputTable, TextOptions } from "./input-table.js";
