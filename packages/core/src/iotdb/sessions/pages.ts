import { clientClosed } from "../errors.js";
import type { Wait } from "../wire/connection.js";
import type { Cursor, Page, Session } from "./session.js";

/** How long a caller who leaves early waits for the page that is on its way. */
const PATIENCE_MS = 1000;

/** A result's pages, each fetched while the last is being used. However it ends, the query is freed. */
export async function* pagesOf(session: Session, cursor: Cursor, wait: Wait): AsyncGenerator<Page> {
  let next: Promise<Page> | undefined;
  try {
    for (let page: Page | undefined = cursor; page; page = await next) {
      next = page.hasMore ? session.fetch(cursor, wait) : undefined;
      next?.catch(() => undefined);
      yield page;
    }
  } finally {
    await free(session, cursor, next, wait);
  }
}

/**
 * A failure here is ignored: the rows are already delivered or lost, and closing the socket frees
 * the query too.
 */
async function free(
  session: Session,
  cursor: Cursor,
  fetching: Promise<Page> | undefined,
  wait: Wait,
): Promise<void> {
  const giveUp = (): void => {
    session.connection.end(clientClosed());
  };
  const timer = setTimeout(giveUp, PATIENCE_MS);
  try {
    await fetching;
    await session.closeQuery(cursor, wait);
  } catch {
    giveUp();
  } finally {
    clearTimeout(timer);
  }
}
