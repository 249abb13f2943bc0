export { connectIoTDB, type IoTDBClient } from "./iotdb/client.js";
export { IoTDBError, type IoTDBErrorCode } from "./iotdb/errors.js";
export type { CallOptions, ConnectOptions, QueryOptions } from "./iotdb/options.js";
