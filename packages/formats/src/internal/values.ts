// Arrow's values as text and as plain JavaScript. Not a public API.
export { cellReader, type CellStyle } from "../cells/cells.js";
export { fromData, type PlainValue, toData } from "../cells/plain-values.js";
