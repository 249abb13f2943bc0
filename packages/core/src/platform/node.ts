export { setImmediate as nextTurn } from "node:timers/promises";
export { locateLocal } from "./node/local-file-system.js";
export { localPlace } from "./node/local-store.js";
export { allocate, areEqual } from "./node/memory.js";
export { sendHttp } from "./node/http-transport.js";
export { startUpload } from "./node/http-upload.js";
export { hadoopSetup } from "./node/hadoop-setup.js";
export { openSocket } from "./node/socket.js";
