// What the adapters build on. Not a public API: it changes without notice.

// Sessions, and how they show their results.
export { type Audience, CONSOLE, textAudience, type Watcher } from "./session/audience.js";
export { checkOptionNames, openSession } from "./session/create-session.js";
export { explainText } from "./engine/explain.js";
export {
  cellsOf,
  escapeControls,
  shorten,
  type TableLayout,
  tableText,
} from "./session/output/show.js";
export { decimalText } from "./types/spark-text.js";

// SQL text, the tree that it is parsed into, and errors that point into it.
export { errorAt, invalid, type Position } from "./plan/position.js";
export { integerLiteral, type Plan, type Read } from "./plan/tree.js";
export { parseStatements } from "./syntax/parse-statement.js";
export { type Token, tokenize } from "./syntax/tokenizer.js";

// Types, and values in Arrow.
export { Zone } from "@tsfile-js/core/internal/time";
export { emptyBatch } from "@tsfile-js/formats/internal/values";
export { fieldOf, sqlTypeOf } from "./types/arrow-types.js";
export * as types from "./types/sql-types.js";
export { catalogText, isNumeric } from "./types/sql-types.js";
export { conformData, conformField } from "./connectors/conform.js";

// The resolved plan, and the functions that a dialect adds to.
export { inZone } from "./functions/coercion.js";
export {
  type Attribute,
  type Computed,
  constantValueOf,
  equivalent,
  type Operation,
  optionOf,
  outputOf,
  type Relation,
  type Scan,
  type Typed,
  type TypedLiteral,
} from "./plan/resolved.js";
export type { Definition } from "./functions/definition.js";
export { FUNCTIONS } from "./functions/table.js";

// Engines, and the SQL that they write alike.
export { orderText, windowText } from "./analysis/resolve-window.js";
export { unlessAborted } from "./engine/abort.js";
export type { Action, Engine } from "./engine/engine.js";
export { LocalEngine } from "./engine/local-engine.js";
export { nameOf, selectList } from "./engine/select-list.js";
export { caseText, inText } from "./functions/logic.js";

// Sources and sinks, which a cluster's tasks run.
export { formatOf } from "./connectors/format-names.js";
export { requestOf } from "./pushdown/to-predicate.js";
export type { TaskReport, WriteTask } from "./connectors/sink.js";
export { runWriteTask } from "./connectors/write-task.js";
export { openSource } from "./connectors/open-source.js";
export { versionsOf } from "./connectors/versions.js";
export { localInputsOf } from "./connectors/local-inputs.js";
export type { Summary } from "./plan/summaries.js";
export type { Share, TableSource } from "./plan/table-source.js";
