import type { Table } from "apache-arrow";
import type { Plan, RowCache } from "../../plan/tree.js";
import type { Executor, PlanSource } from "../executor.js";

/** The rows of a DataFrame, from the first action that needs them until `drop`. */
export class Cache implements RowCache {
  rows: Table | undefined;
  #isDropped = false;
  #latest: { executor: Executor; input: Plan } | undefined;

  async planOf(source: PlanSource, executor: Executor): Promise<Plan> {
    const input = this.rows && this.#latest ? this.#latest.input : await source(executor);
    this.#latest = { executor, input };
    return { kind: "cached", input, cache: this };
  }

  async fill(signal: AbortSignal): Promise<void> {
    if (this.rows || this.#isDropped || !this.#latest) return;
    const { executor, input } = this.#latest;
    this.#keep(await executor.withSignal(signal).table(input));
  }

  drop(): void {
    this.#isDropped = true;
    this.rows = undefined;
  }

  #keep(rows: Table): void {
    if (!this.#isDropped) this.rows ??= rows;
  }
}
