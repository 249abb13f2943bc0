// For the command and the SQL loader. Not a public API.
export { hideSecrets } from "../plan/secrets.js";
export { hasStatement, isUnfinished } from "./parse-statement.js";
export { sqlTextOf } from "./script-text.js";
