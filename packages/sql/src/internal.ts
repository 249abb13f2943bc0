// What the adapters build on. Not a public API: it changes without notice.

// Sessions, and how they show their results.
export { type Audience, CONSOLE, textAudience, type Watcher } from "./session/audience.js";
export { checkOptionNames, openSession } from "./session/create-session.js";
export { explainText } from "./output/explain.js";
export { cellsOf, escapeControls, shorten, type TableLayout, tableText } from "./output/show.js";
export { decimalText } from "./output/spark-text.js";

// SQL text, the tree that it is parsed into, and errors that point into it.
export { errorAt, invalid, type Position } from "./plan/position.js";
export { integerLiteral, type Plan, type Read } from "./plan/tree.js";
export { parseStatements } from "./syntax/parse-statement.js";
export { type Token, tokenize } from "./syntax/tokenizer.js";

// Types, and values in Arrow.
export { cellReader } from "./formats/cells/cells.js";
export { toData } from "./formats/cells/plain-values.js";
export { encodeBatches } from "./formats/encode.js";
export { Zone } from "./formats/times/zone.js";
export { emptyBatch, fieldOf, sqlTypeOf } from "./plan/arrow-types.js";
export * as types from "./plan/types.js";
export { catalogText, isNumeric } from "./plan/types.js";
export { conformData, conformField } from "./sources/conform.js";

// The resolved plan, and the functions that a dialect adds to.
export { inZone } from "./analysis/coercion.js";
export {
  type Attribute,
  type Computed,
  constantValueOf,
  equivalent,
  type Operation,
  outputOf,
  type Relation,
  type Scan,
  type Typed,
  type TypedLiteral,
} from "./analysis/resolved.js";
export { constant, type Definition } from "./functions/definition.js";
export { FUNCTIONS } from "./functions/table.js";

// Engines, and the SQL that they write alike.
export { orderText, windowText } from "./analysis/resolve-window.js";
export { unlessAborted } from "./engine/abort.js";
export type { Action, Engine } from "./engine/engine.js";
export { LocalEngine } from "./engine/local-engine.js";
export { nameOf, selectList } from "./engine/select-list.js";
export { caseText } from "./functions/logic.js";

// Sources and sinks, which a cluster's tasks run.
export { formatOf } from "./options/format-names.js";
export { requestOf } from "./pushdown/to-predicate.js";
export type { TaskReport, WriteTask } from "./sinks/sink.js";
export { runWriteTask } from "./sinks/task.js";
export { openSource } from "./sources/formats.js";
export { versionsOf } from "./sources/versions.js";
export { localInputsOf } from "./sources/local-inputs.js";
export type { Summary } from "./sources/summaries.js";
export type { Share, TableSource } from "./sources/table-source.js";
