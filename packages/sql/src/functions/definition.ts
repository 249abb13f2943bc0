import type { Environment } from "../analysis/context.js";
import type { Fold, Operation, Translation, Typed } from "../plan/resolved.js";
import type { Constant } from "../plan/tree.js";
import { type SqlType, STRING } from "../types/sql-types.js";
import { coerce, literal, Mismatch } from "./coercion.js";

/** A function applied to arguments of known types. */
export interface Binding {
  /** The arguments, cast to the types that `sql` expects. */
  readonly args: readonly Typed[];
  readonly type: SqlType;
  readonly sql: Translation;
  /** Lets a filter with this call among its constants reach a scan. */
  readonly fold?: Fold;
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
  readonly label?: (names: readonly string[], args: readonly Typed[]) => string;
  /** Throws a `Mismatch` for arguments that do not fit. */
  readonly bind: (
    args: readonly Typed[],
    ignoreNulls: boolean,
    environment: Environment,
  ) => Binding;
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

/** The text of a literal, such as a pattern. Undefined for NULL. */
export function textOf(value: Typed): string | undefined {
  return (constantOf(coerce(value, STRING)) as string | null) ?? undefined;
}

export function constant(type: SqlType, value: Constant): Binding {
  return { args: [literal(type, value)], type, sql: ([x]) => x, fold: () => value };
}

/** Lets the last parameters be left out. Spark's name for the call shows their values. */
export function withDefaults(
  name: string,
  definition: Definition,
  defaults: readonly Typed[],
): Definition {
  const [, most] = definition.arity;
  const missing = (count: number): readonly Typed[] =>
    defaults.slice(defaults.length - (most - count));
  return {
    ...definition,
    arity: [most - defaults.length, most],
    label: (args) =>
      `${name}(${[...args, ...missing(args.length).map((arg) => arg.name)].join(", ")})`,
    bind: (args, ...rest) => definition.bind([...args, ...missing(args.length)], ...rest),
  };
}

/** For a function that Spark shows under another name, or in capitals. */
export function shownAs(name: string, definition: Definition): Definition {
  return { ...definition, label: (args) => `${name}(${args.join(", ")})` };
}
