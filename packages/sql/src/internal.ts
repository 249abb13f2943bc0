// What the adapters build on. Not a public API: it changes without notice.
export { Zone } from "./formats/times/zone.js";
export { cellsOf, escapeControls, shorten, type TableLayout, tableText } from "./output/show.js";
export { batchOf, sqlTypeOf } from "./plan/arrow-types.js";
export { catalogText, isNumeric } from "./plan/types.js";
export * from "./session/audience.js";
export { checkOptionNames, openSession } from "./session/create-session.js";
export { conformData, conformField } from "./sources/conform.js";

export { Mismatch } from "./analysis/coercion.js";
export type { Action, Engine } from "./engine/engine.js";
export { LocalEngine } from "./engine/local-engine.js";
export { cellReader } from "./formats/cells/cells.js";
export { toData } from "./formats/cells/plain-values.js";
export { constant, type Definition } from "./functions/definition.js";
export { FUNCTIONS } from "./functions/table.js";
export { errorAt, invalid, type Position } from "./plan/position.js";
export * from "./plan/tree.js";
export * as types from "./plan/types.js";
export { parseStatements } from "./syntax/parse-statement.js";
export { type Token, tokenize } from "./syntax/tokenizer.js";

export { inZone } from "./analysis/coercion.js";
export { orderText, windowText } from "./analysis/resolve-window.js";
export * from "./analysis/resolved.js";
export { formatOf } from "./options/format-names.js";
export { explainText } from "./output/explain.js";
export { decimalText } from "./output/spark-text.js";
export { emptyBatch, fieldOf } from "./plan/arrow-types.js";
export { requestOf } from "./pushdown/to-predicate.js";
export type { TaskReport, WriteTask } from "./sinks/sink.js";
export { runWriteTask } from "./sinks/task.js";
export { openSource } from "./sources/formats.js";
export type { Summary } from "./sources/summaries.js";
export type { Share, TableSource } from "./sources/table-source.js";
export { encodeBatches } from "./formats/encode.js";
export { tsFileOf } from "./sources/tsfile.js";
export { unlessAborted } from "./engine/abort.js";
export { localInputsOf } from "./sources/local-inputs.js";
