// An action without `await` outlives its cell, and so would its table or its failure.
import { setImmediate, setTimeout } from "node:timers/promises";

/**
 * This is long enough for a mistake to show, and short since a cell may mean to leave work running.
 */
const PATIENCE_MS = 1000;
const EVERY_MS = 20;

/** The running actions that no cell has warned of yet. */
const running = new Set<object>();

/** Gives the function to call at the action's end. */
export function noteAction(): () => void {
  const action = {};
  running.add(action);
  return () => running.delete(action);
}

/** Waits a moment for the actions that a cell has left running, and tells of those that go on. */
export async function waitForActions(): Promise<void> {
  // The kernel prints a failure that nobody awaits once the event loop has turned.
  await setImmediate();
  for (let waited = 0; running.size > 0 && waited < PATIENCE_MS; waited += EVERY_MS) {
    await setTimeout(EVERY_MS);
  }
  if (running.size === 0) return;
  running.clear();
  console.warn("An action is still running. Put await before it to see its result or its failure.");
}
