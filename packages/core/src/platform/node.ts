export { setImmediate as nextTurn } from "node:timers/promises";
export { openPath } from "./node/local-file.js";
export { allocate, areEqual } from "./node/memory.js";
export { sendHttp } from "./node/http-transport.js";
