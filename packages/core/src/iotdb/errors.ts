/** Why a call to IoTDB failed. Codes are stable; messages may change. */
export type IoTDBErrorCode =
  /** No server could be reached. */
  | "UNREACHABLE"
  | "CONNECTION_LOST"
  | "TIMEOUT"
  /** What answered is not IoTDB's client port, or its reply makes no sense. */
  | "PROTOCOL"
  | "LOGIN_FAILED"
  | "PERMISSION_DENIED"
  | "UNKNOWN_DATABASE"
  | "UNKNOWN_TABLE"
  | "UNKNOWN_COLUMN"
  | "INVALID_SQL"
  /** The data to insert does not fit the table, or could not be read. */
  | "INVALID_DATA"
  | "LIMIT_EXCEEDED"
  /** Any other refusal by the server. See `status`. */
  | "SERVER_ERROR"
  | "CLOSED"
  | "ABORTED";

interface Details {
  readonly status?: number;
  readonly rowsStored?: number;
  readonly cause?: unknown;
}

/** The message names the server, the statement, the cause and the way out, but no password. */
export class IoTDBError extends Error {
  override readonly name = "IoTDBError";
  readonly code: IoTDBErrorCode;
  /** The server's own status code, if it gave one. */
  readonly status: number | undefined;
  /** After a failed insert: how many of the first rows are known to be stored. */
  readonly rowsStored: number | undefined;

  constructor(code: IoTDBErrorCode, message: string, { status, rowsStored, cause }: Details = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.status = status;
    this.rowsStored = rowsStored;
  }
}

export function cancelled(signal: AbortSignal | undefined): IoTDBError {
  return new IoTDBError("ABORTED", "The call to IoTDB was cancelled.", { cause: signal?.reason });
}

export function clientClosed(): IoTDBError {
  return new IoTDBError("CLOSED", "The IoTDB client was closed. Make another with connectIoTDB().");
}
