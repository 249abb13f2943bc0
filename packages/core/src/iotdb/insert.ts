import { messageOf, TsFileError } from "../errors.js";
import { IoTDBError, type IoTDBErrorCode } from "./errors.js";
import type { Tablet } from "./rows/write-tablet.js";

/** The failures after which the server has certainly stored nothing of a tablet. */
const REFUSALS = new Set<IoTDBErrorCode>(["PERMISSION_DENIED", "UNREACHABLE", "LOGIN_FAILED"]);

/** Sends one tablet at a time, and makes the next meanwhile. Returns the number of rows. */
export async function sendTablets(
  tablets: AsyncIterable<Tablet>,
  send: (tablet: Tablet) => Promise<void>,
): Promise<number> {
  let stored = 0;
  let sent = 0;
  let sending: Promise<unknown> = Promise.resolve();
  try {
    for await (const tablet of tablets) {
      await sending;
      sent += tablet.rows;
      sending = send(tablet).then(() => (stored = sent));
      sending.catch(() => undefined);
    }
    await sending;
    return stored;
  } catch (error) {
    // The tablet that is on its way decides the count, and its failure came first.
    const first = await sending.then(
      () => error,
      (failure: unknown) => failure,
    );
    throw withCount(first, stored, sent - stored);
  }
}

export function withCount(error: unknown, rowsStored: number, rowsInDoubt = 0): IoTDBError {
  const known = error instanceof IoTDBError ? error : undefined;
  const isCancel = error instanceof TsFileError && error.code === "ABORTED";
  const code = known?.code ?? (isCancel ? "ABORTED" : "INVALID_DATA");
  const doubt =
    rowsInDoubt > 0 && !REFUSALS.has(code)
      ? `, and the next ${rowsInDoubt} may be, whole or in part. Writing them again is safe.`
      : ".";
  const count =
    rowsStored === 0 && doubt === "."
      ? "No row was stored"
      : `The first ${rowsStored} rows are known to be stored`;
  const details = { status: known?.status, rowsStored, cause: known ? known.cause : error };
  return new IoTDBError(code, `${messageOf(error).replace(/\.?$/, ".")} ${count}${doubt}`, details);
}
