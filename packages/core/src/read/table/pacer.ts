import { nextTurn } from "#platform";
import { throwIfAborted } from "../../base/errors.js";
import type { ReadContext } from "../../storage/input.js";
import type { Settings } from "../read-settings.js";

/** How long work may keep the event loop to itself. */
const TURN_MS = 40;

/** Lets long work report its progress, and lets timers, a page's events and a cancel get through. */
export class Pacer {
  private readonly settings: Pick<Settings, "signal" | "onProgress">;
  private readonly context: ReadContext;
  private fraction = 0;
  private turnEnd = performance.now() + TURN_MS;

  constructor(settings: Pacer["settings"], context: ReadContext) {
    this.settings = settings;
    this.context = context;
  }

  get isDue(): boolean {
    return performance.now() > this.turnEnd;
  }

  async pause(rows: number, fraction: number): Promise<void> {
    this.report(rows, fraction);
    await nextTurn();
    this.turnEnd = performance.now() + TURN_MS;
    throwIfAborted(this.settings.signal);
  }

  report(rows: number, fraction: number): void {
    const { bytesRead } = this.context;
    this.fraction = Math.min(Math.max(this.fraction, fraction), 1);
    this.settings.onProgress?.({ rows, bytesRead, fraction: this.fraction });
  }
}
