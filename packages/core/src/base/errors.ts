/** Why an operation failed. Codes are stable; messages may change. */
export type TsFileErrorCode =
  /** The source does not exist. */
  | "NOT_FOUND"
  /** The target exists, and was not to be replaced. */
  | "ALREADY_EXISTS"
  /** A file could not be read or written. */
  | "IO_ERROR"
  | "NOT_A_TSFILE"
  /** The file lacks its footer: it was cut short, or is still being written. */
  | "UNSEALED"
  | "UNSUPPORTED_VERSION"
  /** A type, encoding, compressor or SQL construct that this library does not handle. */
  | "UNSUPPORTED"
  | "ENCRYPTED"
  | "CORRUPT"
  | "LIMIT_EXCEEDED"
  | "INVALID_OPTION"
  | "INVALID_FILTER"
  | "UNKNOWN_TABLE"
  | "UNKNOWN_COLUMN"
  /** One column has two types, or one name is used for two columns. */
  | "SCHEMA_CONFLICT"
  /** A value, name or type in the data to write or convert cannot be used. */
  | "INVALID_DATA"
  | "INVALID_SQL"
  | "QUERY_FAILED"
  | "ABORTED";

/** Every failure of this library. The message names the place, the cause and the way out. */
export class TsFileError extends Error {
  override readonly name = "TsFileError";
  readonly code: TsFileErrorCode;

  constructor(code: TsFileErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }

  /**
   * Each bundle for browsers has its own copy of this class, so `instanceof` cannot go by the
   * prototype.
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== TsFileError) return super[Symbol.hasInstance](value);
    return value instanceof Error && value.name === "TsFileError";
  }
}

/**
 * A fault found by code that sees only bytes. The caller that knows the file and the offset
 * turns it into a `TsFileError` with `locate`.
 */
export class DataFault extends Error {
  readonly code: TsFileErrorCode;

  constructor(reason: string, code: TsFileErrorCode = "CORRUPT") {
    super(reason);
    this.code = code;
  }
}

/**
 * Turns a `DataFault` into an error that names the file and the place. Other errors pass unchanged.
 */
export function locate(error: unknown, file: string, part: string, offset: number): unknown {
  if (!(error instanceof DataFault)) return error;
  const place = `${part} at offset ${offset}`;
  const message =
    error.code === "CORRUPT"
      ? `${file} is damaged: ${place}: ${error.message}. Fetch or restore another copy of the file.`
      : `${file}: ${place}: ${error.message}.`;
  return new TsFileError(error.code, message);
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) {
    throw new TsFileError("ABORTED", "The operation was cancelled.", { cause: signal.reason });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
