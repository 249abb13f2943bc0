import { messageOf, TsFileError } from "../base/errors.js";
import { onAbort, pause } from "../base/waiting.js";
import { cancelled, IoTDBError, type IoTDBErrorCode } from "./errors.js";
import type { Tablet } from "./rows/from-batches.js";
import { fitsTablet, writeStatement } from "./rows/write-statement.js";
import { writeTablet } from "./rows/write-tablet.js";
import type { Session } from "./sessions/session.js";
import type { Wait } from "./wire/connection.js";

type Request = (session: Session, wait: Wait) => Promise<unknown>;

/** The failures after which the server has certainly stored nothing of a request. */
const REFUSALS = new Set<IoTDBErrorCode>(["PERMISSION_DENIED", "UNREACHABLE", "LOGIN_FAILED"]);

/**
 * These statuses mean "try again", "not ready" and "short of memory". Writing rows again is safe.
 */
const BUSY_STATUSES = new Set([536, 602, 606]);
const BUSY_PAUSES_MS = [100, 400, 1600, 6400];

/** Sends one request at a time, and makes the next meanwhile. Returns the number of rows. */
export async function sendTablets(
  table: string,
  tablets: AsyncIterable<Tablet>,
  send: (request: Request) => Promise<unknown>,
): Promise<number> {
  let stored = 0;
  let sent = 0;
  let sending: Promise<unknown> = Promise.resolve();
  try {
    for await (const tablet of tablets) {
      const request = patiently(requestFor(table, tablet));
      await sending;
      sent += tablet.rows.length;
      sending = send(request).then(() => (stored = sent));
      sending.catch(() => undefined);
    }
    await sending;
    return stored;
  } catch (error) {
    // The request that is on its way decides the count, and its failure came first.
    const first = await sending.then(
      () => error,
      (failure: unknown) => failure,
    );
    throw withCount(first, stored, sent - stored);
  }
}

/** Ends when the signal fires, also while the data is keeping us waiting. */
export async function* untilAborted<Item>(
  items: AsyncGenerator<Item>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Item> {
  let interrupt: ((error: IoTDBError) => void) | undefined;
  const stopWatching = onAbort(signal, () => interrupt?.(cancelled(signal)));
  try {
    while (true) {
      if (signal?.aborted) throw cancelled(signal);
      const step = await new Promise<IteratorResult<Item>>((resolve, reject) => {
        interrupt = reject;
        items.next().then(resolve, reject);
      });
      if (step.done) return;
      yield step.value;
    }
  } finally {
    stopWatching();
    const closing = items.return(undefined).catch(() => undefined);
    if (!signal?.aborted) await closing;
  }
}

function patiently(request: Request): Request {
  return async (session, wait) => {
    for (const milliseconds of BUSY_PAUSES_MS) {
      try {
        return await request(session, wait);
      } catch (error) {
        if (!(error instanceof IoTDBError && BUSY_STATUSES.has(error.status ?? 0))) throw error;
      }
      await pause(milliseconds, wait.signal);
    }
    return request(session, wait);
  };
}

function requestFor(table: string, tablet: Tablet): Request {
  if (fitsTablet(table)) {
    const encoded = writeTablet(tablet);
    return (session, wait) => session.insert(table.toLowerCase(), encoded, wait);
  }
  const sql = writeStatement(table, tablet);
  return (session, wait) => session.execute(sql, wait);
}

export function withCount(error: unknown, rowsStored: number, rowsInDoubt = 0): IoTDBError {
  const known = error instanceof IoTDBError ? error : undefined;
  const isCancel = error instanceof TsFileError && error.code === "ABORTED";
  const code = known?.code ?? (isCancel ? "ABORTED" : "INVALID_DATA");
  const count = countText(rowsStored, REFUSALS.has(code) ? 0 : rowsInDoubt);
  const details = { status: known?.status, rowsStored, cause: known ? known.cause : error };
  return new IoTDBError(code, `${messageOf(error)}\n${count}`, details);
}

function countText(stored: number, inDoubt: number): string {
  const known = stored > 0 ? `The first ${stored} rows are known` : "No row is known";
  if (inDoubt === 0) return stored > 0 ? `${known} to be stored.` : "No row was stored.";
  return `${known} to be stored; the next ${inDoubt} may be, whole or in part. Writing them again is safe.`;
}
