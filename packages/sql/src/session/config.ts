import type { Runner } from "./runner.js";
import { Settings } from "./settings.js";

export type SettingValue = string | number | boolean;

/** `spark.conf`. Like SET, its changes take their place in the queue of commands. */
export class RuntimeConfig {
  readonly #runner: Runner;

  /** Use `spark.conf`. */
  constructor(runner: Runner) {
    this.#runner = runner;
  }

  set(key: string, value: SettingValue): void {
    // This throws for a wrong value now, and not when the queue reaches the command.
    new Settings().with(key, String(value));
    this.#runner.enqueue((state) => (state.settings = state.settings.with(key, String(value))));
  }

  unset(key: string): void {
    this.#runner.enqueue((state) => (state.settings = state.settings.without(key)));
  }

  /** The value once the queued commands have run. */
  async get(key: string): Promise<string | undefined> {
    return this.#runner.enqueue((state) => state.settings.get(key))();
  }
}
