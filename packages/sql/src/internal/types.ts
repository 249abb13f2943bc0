// SQL's types and their Arrow counterparts. Not a public API.
export { conformData, conformField } from "../connectors/conform.js";
export { fieldOf, sqlTypeOf } from "../types/arrow-types.js";
export * as types from "../types/sql-types.js";
export { catalogText, isNumeric } from "../types/sql-types.js";
