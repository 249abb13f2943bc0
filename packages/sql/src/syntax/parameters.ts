import { literalOf } from "../plan/literals.js";
import { invalid, type Position } from "../plan/position.js";
import type { Expression } from "../plan/tree.js";

export type ParameterValues = readonly unknown[] | Readonly<Record<string, unknown>>;

/** The values for `?` or `:name`. Each becomes a literal of the plan, and is never parsed. */
export class Parameters {
  readonly #values: ParameterValues;
  #used = 0;

  constructor(values: ParameterValues = {}) {
    this.#values = values;
  }

  /** The same values, with none used yet. */
  anew(): Parameters {
    return new Parameters(this.#values);
  }

  next(at: Position): Expression {
    const values = this.#values;
    if (!Array.isArray(values) || this.#used >= values.length) {
      throw invalid("This parameter has no value. Pass an array with one for each ?.", at);
    }
    return { ...literalOf(values[this.#used++]), at };
  }

  named(name: string, at: Position): Expression {
    const values = this.#values as Readonly<Record<string, unknown>>;
    if (Array.isArray(values) || !Object.hasOwn(values, name) || values[name] === undefined) {
      throw invalid(`The parameter :${name} has no value. Pass an object that has one.`, at);
    }
    return { ...literalOf(values[name]), at };
  }

  checkAllUsed(): void {
    const values = this.#values;
    if (!Array.isArray(values) || this.#used === values.length) return;
    throw invalid(`${values.length} values were given for ${this.#used} parameters.`);
  }
}
