// SQL text, its tokens, and errors that point into it. It does not load DuckDB. Not a public API.
export { errorAt, invalid, type Position } from "../plan/position.js";
export { hideSecrets } from "../plan/secrets.js";
export { hasStatement, isUnfinished, parseStatements } from "../syntax/parse-statement.js";
export { sqlTextOf } from "../syntax/script-text.js";
export { type Token, tokenize } from "../syntax/tokenizer.js";
