import type { Zone } from "@tsfile-js/core/internal/time";
import type { Operation, Typed } from "../plan/resolved.js";
import type { Constant } from "../plan/tree.js";
import { type SqlType, STRING } from "../types/sql-types.js";
import { coerce, literal, Mismatch } from "./coercion.js";

/** A function applied to arguments of known types: the parts of an operation that it decides. */
export interface Binding extends Pick<
  Operation,
  "args" | "type" | "fold" | "callback" | "ignoreNulls" | "draw"
> {
  /** Default: the name that the function was called by. */
  readonly op?: string;
  /** Default: for a scalar function, whether any argument is nullable; otherwise true. */
  readonly nullable?: boolean;
}

/** What a function may depend on beside its arguments. */
export interface QueryClock {
  readonly zone: Zone;
  /** In microseconds, and the same throughout a query. */
  readonly now: bigint;
}

export interface Definition {
  /** Default: `scalar`. An aggregate also serves as a window function. */
  readonly role?: Operation["role"];
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly takesIgnoreNulls?: boolean;
  /** Spark's name for the column of a call, when it is not `name(a, b)`. */
  readonly label?: (names: readonly string[], name: string, args: readonly Typed[]) => string;
  /** Checks and casts the arguments. It throws a `Mismatch` for those that do not fit. */
  readonly bind: (args: readonly Typed[], clock: QueryClock) => Binding;
  /** Writes the call, with its window and its filter, in other operations. */
  readonly expand?: (call: Operation) => Typed;
}

export type Definitions = Readonly<Record<string, Definition>>;

/** A function with one signature. */
export function fixed(
  parameters: readonly SqlType[],
  type: SqlType,
  nullable?: boolean,
): Definition {
  return {
    arity: [parameters.length, parameters.length],
    bind: (args) => ({
      args: args.map((arg, index) => coerce(arg, parameters[index])),
      type,
      nullable,
    }),
  };
}

/** Makes the function resolve to `op` under any of its names, so that later steps know only one. */
export function canonical(op: string, definition: Definition): Definition {
  return { ...definition, bind: (args, clock) => ({ op, ...definition.bind(args, clock) }) };
}

/** A row for each name. They all resolve to the first. */
export function synonyms(names: readonly string[], definition: Definition): Definitions {
  return Object.fromEntries(names.map((name) => [name, canonical(names[0], definition)]));
}

export function constantOf(value: Typed): Constant {
  if (value.kind === "literal") return value.value;
  throw new Mismatch(`${value.name} in place of a literal`, "UNSUPPORTED");
}

/** The text of a literal, such as a pattern. Undefined for NULL. */
export function textOf(value: Typed): string | undefined {
  return (constantOf(coerce(value, STRING)) as string | null) ?? undefined;
}

/** For a call that is done once its argument has been cast. */
export function identity(value: Typed): Binding {
  return { op: "identity", args: [value], type: value.type, fold: ([x]) => x };
}

export function constant(type: SqlType, value: Constant): Binding {
  return identity(literal(type, value));
}

/** Lets the last parameters be left out. Spark's name for the call shows their values. */
export function withDefaults(definition: Definition, defaults: readonly Typed[]): Definition {
  const [, most] = definition.arity;
  const missing = (count: number): readonly Typed[] =>
    defaults.slice(defaults.length - (most - count));
  return {
    ...definition,
    arity: [most - defaults.length, most],
    label: (args, name) =>
      `${name}(${[...args, ...missing(args.length).map((arg) => arg.name)].join(", ")})`,
    bind: (args, clock) => definition.bind([...args, ...missing(args.length)], clock),
  };
}

/** For a function that Spark shows under another name. */
export function shownAs(name: string, definition: Definition): Definition {
  return { ...definition, label: (args) => `${name}(${args.join(", ")})` };
}

/** For a function that Spark shows in capitals. */
export function inCapitals(definition: Definition): Definition {
  return { ...definition, label: (args, name) => `${name.toUpperCase()}(${args.join(", ")})` };
}
