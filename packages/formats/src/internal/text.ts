// The records of CSV and JSON before they have types, for readers that type them as Spark does.
// Not a public API.
export { checkDelimiter } from "../csv/delimiter.js";
export { unescapeFormula } from "../csv/formulas.js";
export { type CsvRecord, CsvSplitter } from "../csv/split-csv.js";
export { badInput } from "../input-table.js";
export { objectsOf } from "../ndjson/read-ndjson.js";
export { openText } from "../text/charset.js";
export { textOf } from "../text/text-rows.js";
