import type { Session } from "@tsfile-js/sql";
import { openSession, textDisplay } from "@tsfile-js/sql/internal/session";

const buildLog = textDisplay((text) => {
  console.error(text);
});

/** A loader's session. What it shows goes to the build's log. */
export const spark: Session = openSession({ display: buildLog }).session;
