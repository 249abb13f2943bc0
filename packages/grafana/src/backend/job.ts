// What the plugin's process asks of a runner. A job carries all that it may know.
import type { Secrets } from "../model/settings.js";
import type { QueryMessage } from "./protocol/services.js";

/** One data source. */
export interface Instance {
  readonly json: string;
  readonly secrets: Secrets;
}

/**
 * Who gets the frames. Expressions and alerts compute with the points, so they must get them all.
 */
export type Consumer = "panel" | "expression" | "alert";

export type Job = { readonly instance: Instance } & (
  | { readonly kind: "query"; readonly query: QueryMessage; readonly consumer: Consumer }
  | { readonly kind: "resource"; readonly path: string; readonly url: string }
  | { readonly kind: "health" }
);

export interface Outcome {
  readonly frames?: readonly Uint8Array[];
  readonly body?: unknown;
  /** With an HTTP status. */
  readonly failure?: { readonly message: string; readonly status: number };
}

export type ToRunner = { readonly job: Job; readonly memoryBytes: number } | "cancel";

export interface FromRunner {
  readonly outcome: Outcome;
  /**
   * Whether the runner holds so much memory that its next job might hit the cap through no fault.
   */
  readonly isBloated: boolean;
}

/** What a runner prints before it ends itself. */
export const OUT_OF_MEMORY = "out of memory";

export function failed(status: number, message: string): Outcome {
  return { failure: { status, message } };
}
