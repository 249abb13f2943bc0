// Sources and sinks, which a cluster's tasks run. Not a public API.
export { formatOf } from "../connectors/format-names.js";
export { localInputsOf } from "../connectors/local-inputs.js";
export { openSource } from "../connectors/open-source.js";
export type { TaskReport, WriteTask } from "../connectors/sink.js";
export { versionsOf } from "../connectors/versions.js";
export { runWriteTask } from "../connectors/write-task.js";
export type { Summary } from "../plan/summaries.js";
export { limited, type TableSource } from "../plan/table-source.js";
export { requestOf } from "../pushdown/to-predicate.js";
