// An action asks for a schema and then scans, perhaps the same file more than once, and each of
// those reads finds the same things to warn of. An action is known by its signal.
import type { Warning } from "@tsfile-js/core";
import { printWarning } from "@tsfile-js/core/internal/errors";

export type WarningHandler = (warning: Warning) => void;

/** The messages that each handler has had in an action. */
const told = new WeakMap<AbortSignal, Map<WarningHandler, Set<string>>>();

const silent = new WeakSet<AbortSignal>();

/** A handler that passes on each message once in this action. */
export function oncePerAction(action: AbortSignal, handler = printWarning): WarningHandler {
  const byHandler = told.get(action) ?? new Map<WarningHandler, Set<string>>();
  const messages = byHandler.get(handler) ?? new Set<string>();
  told.set(action, byHandler.set(handler, messages));
  return (warning) => {
    if (silent.has(action) || messages.has(warning.message)) return;
    messages.add(warning.message);
    handler(warning);
  };
}

/** Marks an action that only checks a plan, whose warnings will come with the action that uses it. */
export function withoutWarnings(action: AbortSignal): AbortSignal {
  silent.add(action);
  return action;
}
