// For the command's prompt. Not a public API.
export { hideSecrets } from "../plan/secrets.js";
export { hasStatement, isUnfinished } from "./parse-statement.js";
