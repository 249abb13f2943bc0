import { Zone } from "@tsfile-js/core/internal/time";
import type { SessionOptions } from "@tsfile-js/spark";
import { sessionFor } from "@tsfile-js/spark/internal";
import type { Session } from "@tsfile-js/sql";
import { CONSOLE, type Display, openSession } from "@tsfile-js/sql/internal/session";
import { watch } from "./display/progress.js";
import { tableBundle } from "./display/table.js";
import { display } from "./kernel/jupyter.js";

const NOTEBOOK: Display = {
  ...CONSOLE,
  show(table, layout) {
    display(tableBundle(table, layout));
  },
  watch,
};

let zoneOf = (): Zone => new Zone("UTC", "zone");

function start(): ReturnType<typeof openSession> {
  const opened = openSession({ display: NOTEBOOK });
  opened.runner.enqueue((state) => {
    zoneOf = () => state.settings.zone;
  });
  return opened;
}

/** For code that cannot wait for `spark.conf.get`. */
export function sessionZone(): Zone {
  return zoneOf();
}

let current = start();

/** The notebook's session. Cells get run again, so after `stop()` it starts afresh. */
export const spark: Session = new Proxy(current.session, {
  get(_, key): unknown {
    if (current.runner.isStopped) current = start();
    const member: unknown = Reflect.get(current.session, key);
    return typeof member === "function" && key !== "constructor"
      ? member.bind(current.session)
      : member;
  },
});

/** Another session that shows itself in the notebook, such as one on a Spark cluster. */
export function createSession(options: SessionOptions = {}): Session {
  return sessionFor(options, NOTEBOOK);
}
