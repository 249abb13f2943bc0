import { coerce, Mismatch } from "../analysis/coercion.js";
import type { Operation, Translation, Typed } from "../analysis/resolved.js";
import type { Constant } from "../plan/tree.js";
import type { SqlType } from "../plan/types.js";

/** A function applied to arguments of known types. */
export interface Binding {
  /** The arguments, cast to the types that `sql` expects. */
  readonly args: readonly Typed[];
  readonly type: SqlType;
  readonly sql: Translation;
  /** Default: for a scalar function, whether any argument is nullable; otherwise true. */
  readonly nullable?: boolean;
}

export interface Definition {
  /** Default: `scalar`. An aggregate also serves as a window function. */
  readonly role?: Operation["role"];
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly takesIgnoreNulls?: boolean;
  /** Spark's text for a call, when it is not `name(a, b)`. */
  readonly label?: (args: readonly string[]) => string;
  /** Throws a `Mismatch` for arguments that do not fit. */
  readonly bind: (args: readonly Typed[], ignoreNulls: boolean) => Binding;
}

export type Definitions = Readonly<Record<string, Definition>>;

/** A function with one signature. */
export function fixed(
  parameters: readonly SqlType[],
  type: SqlType,
  sql: Translation,
  nullable?: boolean,
): Definition {
  return {
    arity: [parameters.length, parameters.length],
    bind: (args) => ({
      args: args.map((arg, index) => coerce(arg, parameters[index])),
      type,
      sql,
      nullable,
    }),
  };
}

export function constantOf(value: Typed): Constant {
  if (value.kind === "literal") return value.value;
  throw new Mismatch(`${value.name} in place of a literal`, "UNSUPPORTED");
}
