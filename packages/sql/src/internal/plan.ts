// The logical plan, before and after analysis, and the functions that it calls. Not a public API.
export { inZone } from "../functions/coercion.js";
export type { Definition } from "../functions/definition.js";
export { FUNCTIONS } from "../functions/table.js";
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
} from "../plan/resolved.js";
export { integerLiteral, type Plan, type Read } from "../plan/tree.js";
