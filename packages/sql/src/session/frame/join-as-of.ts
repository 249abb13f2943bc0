// The plan of `joinAsOf`.
import { checkKeys, expecting, oneOf } from "@tsfile-js/core/internal/options";
import type { Field } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import { call, type Expression, type Plan, sameName } from "../../plan/tree.js";
import { intervalIn } from "../../syntax/parse-duration.js";
import { categoryOf } from "../../types/arrow-types.js";
import type { Executor } from "../executor.js";
import { ordinal, positionIn } from "./names.js";
import { checkLength, SERIES_CHECKS, seriesIn } from "./time-series.js";

export interface JoinAsOfOptions {
  /** The columns that must be equal. Default: the tags or the device column that both sides have. */
  readonly by?: string | readonly string[];
  /** The name of the time on both sides. Default: each side's time column. */
  readonly time?: string;
  /** Where the match may lie. Default: `backward`, which is at the same time or before. */
  readonly direction?: "backward" | "forward" | "nearest";
  /** How far away the match may be: a text such as `"5 seconds"`, or a number in the times' unit. */
  readonly tolerance?: string | number | bigint;
}

const checkDistance = expecting(
  "a length of time or a number of 0 or more",
  (value) => (typeof value === "number" || typeof value === "bigint") && value >= 0,
);

export function checkJoinAsOfOptions(options: JoinAsOfOptions): void {
  checkKeys(options, {
    ...SERIES_CHECKS,
    direction: oneOf("backward", "forward", "nearest"),
    tolerance: (value, name) => {
      (typeof value === "string" ? checkLength : checkDistance)(value, name);
    },
  });
}

export async function joinAsOf(
  left: Plan,
  right: Plan,
  options: JoinAsOfOptions,
  executor: Executor,
): Promise<Plan> {
  const { by, time, direction = "backward", tolerance } = options;
  const own = (await executor.schema(left)).fields;
  const other = (await executor.schema(right)).fields;
  const keys = by === undefined ? sharedTags(own, other) : [by].flat();
  const pairs = [
    [own, other].map((fields) => seriesIn(fields, { time }).time),
    ...keys.map((key) => [positionIn(own, key), positionIn(other, key)]),
  ];
  const [times, ...sides] = pairs.map(([a, b]) => [ordinal(a), ordinal(own.length + b)]);
  const tests = sides.map((pair) => call("=", pair));
  const input: Plan = {
    kind: "join",
    type: "left",
    left,
    right,
    on: tests.length > 1 ? call("and", tests) : tests.at(0),
    asOf: {
      match: call(direction === "forward" ? "<=" : ">=", times),
      isNearest: direction === "nearest",
      tolerance: toleranceOf(tolerance),
    },
  };
  const added = other.flatMap(({ name }, index) => {
    if (pairs.some(([, position]) => position === index)) return [];
    const isTaken = own.some((field) => sameName(field.name, name));
    return {
      expression: ordinal(own.length + index),
      alias: isTaken ? `${name}_right` : undefined,
    };
  });
  const kept = own.map((_, index) => ({ expression: ordinal(index) }));
  return { kind: "select", input, items: [...kept, ...added] };
}

function sharedTags(own: readonly Field[], other: readonly Field[]): string[] {
  const tags = [...own, ...other].filter((field) => categoryOf(field) === "TAG");
  const isIn = (side: readonly Field[], name: string): boolean =>
    side.some((field) => sameName(field.name, name));
  const names = new Set(tags.map(({ name }) => name));
  return [...names].filter((name) => isIn(own, name) && isIn(other, name));
}

function toleranceOf(given: JoinAsOfOptions["tolerance"]): Expression | undefined {
  if (given === undefined) return undefined;
  return typeof given === "string" ? intervalIn(given) : literalOf(given);
}
