// What a second engine implements, and what it reuses of the local one. Not a public API.
export { orderText, windowText } from "../analysis/resolve-window.js";
export type { Action, Engine } from "../engine/engine.js";
export { explainText } from "../engine/explain.js";
export { LocalEngine } from "../engine/local-engine.js";
export { nameOf, selectList } from "../engine/select-list.js";
export { caseText, inText } from "../functions/logic.js";
export { asOfByWindow } from "../engine/as-of-window.js";
