import type { Progress } from "@tsfile-js/core";
import type { Watcher } from "@tsfile-js/sql/internal/session";
import { type Bundle, display, isInKernel } from "../kernel/jupyter.js";
import { noteAction } from "./unawaited.js";

/** Quick work shows nothing. */
const FIRST_AFTER_MS = 500;
const EVERY_MS = 250;

const GONE: Bundle = { "text/plain": "", "text/html": "" };

const cancellers = new Set<() => void>();

let isListening = false;

/** The kernel takes over SIGINT while a cell's code runs. A listener added then makes it fatal. */
function listenForStopButton(): void {
  if (isListening) return;
  isListening = true;
  setImmediate(() => {
    process.on("SIGINT", () => {
      for (const cancel of cancellers) cancel();
    });
  });
}

/** Shows a bar that is updated in place and goes at the end. Jupyter's stop button cancels. */
export function watch(cancel: () => void): Watcher {
  if (!isInKernel()) return { progress: () => undefined, end: () => undefined };
  listenForStopButton();

  const noteEnd = noteAction();
  const start = Date.now();
  let latest: Progress | undefined;
  let update: ((bundle: Bundle) => void) | undefined;
  const timer = setInterval(() => {
    const elapsed = Date.now() - start;
    if (elapsed < FIRST_AFTER_MS) return;
    if (update) update(barOf(latest, elapsed));
    else update = display(barOf(latest, elapsed));
  }, EVERY_MS).unref();

  const end = (): void => {
    clearInterval(timer);
    update?.(GONE);
    update = undefined;
    cancellers.delete(stop);
    noteEnd();
  };
  // The kernel ends the cell at once, so the bar cannot wait for the work to wind down.
  const stop = (): void => {
    end();
    cancel();
  };
  cancellers.add(stop);

  return {
    progress(progress) {
      latest = progress;
    },
    end,
  };
}

function barOf(progress: Progress | undefined, elapsed: number): Bundle {
  const seconds = `${(elapsed / 1000).toFixed(1)} s`;
  const text = progress
    ? `${Math.floor(100 * progress.fraction)}% read, ${(progress.bytesRead / 1e6).toFixed(0)} MB, ${seconds}`
    : `Running, ${seconds}`;
  const value = progress ? ` value="${progress.fraction.toFixed(3)}"` : "";
  return {
    "text/plain": text,
    "text/html": `<progress${value}></progress> <small>${text}</small>`,
  };
}
