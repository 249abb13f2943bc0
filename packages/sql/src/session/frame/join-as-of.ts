// The plan of `joinAsOf`.
import { TsFileError } from "@tsfile-js/core";
import { describeValue } from "@tsfile-js/core/internal/options";
import { suggest } from "@tsfile-js/core/internal/text";
import type { Field } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import { call, type Expression, type Plan, sameName } from "../../plan/tree.js";
import { intervalIn } from "../../syntax/parse-duration.js";
import { categoryOf } from "../../types/arrow-types.js";
import type { Executor } from "../executor.js";
import { ordinal, positionIn } from "./names.js";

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

const OPTIONS = ["by", "time", "direction", "tolerance"];
const DIRECTIONS = ["backward", "forward", "nearest"];

export async function joinAsOf(
  left: Plan,
  right: Plan,
  options: JoinAsOfOptions,
  executor: Executor,
): Promise<Plan> {
  const { by, time, direction = "backward", tolerance } = options;
  for (const key of Object.keys(options)) checkChoice("option", key, OPTIONS);
  checkChoice("direction", direction, DIRECTIONS);
  const own = (await executor.schema(left)).fields;
  const other = (await executor.schema(right)).fields;
  const keys = by === undefined ? sharedTags(own, other) : [by].flat();
  const pairs = [
    [timePosition(own, time), timePosition(other, time)],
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
      tolerance: tolerance === undefined ? undefined : toleranceOf(tolerance),
    },
  };
  const added = other.flatMap(({ name }, index) => {
    if (pairs.some(([, position]) => position === index)) return [];
    const isTaken = own.some((field) => sameName(field.name, name));
    return { expression: ordinal(own.length + index), alias: isTaken ? `${name}_right` : undefined };
  });
  const kept = own.map((_, index) => ({ expression: ordinal(index) }));
  return { kind: "select", input, items: [...kept, ...added] };
}

function checkChoice(what: string, given: unknown, known: readonly string[]): void {
  if (known.some((one) => one === given)) return;
  const message = `joinAsOf has no ${what} ${describeValue(given)}. ${suggest(String(given), known)}`;
  throw new TsFileError("INVALID_OPTION", message);
}

function sharedTags(own: readonly Field[], other: readonly Field[]): string[] {
  const tags = [...own, ...other].filter((field) => categoryOf(field) === "TAG");
  const isIn = (side: readonly Field[], name: string): boolean =>
    side.some((field) => sameName(field.name, name));
  const names = new Set(tags.map(({ name }) => name));
  return [...names].filter((name) => isIn(own, name) && isIn(other, name));
}

function timePosition(fields: readonly Field[], name: string | undefined): number {
  const stored = fields.findIndex((field) => categoryOf(field) === "TIME");
  return name === undefined && stored >= 0 ? stored : positionIn(fields, name ?? "time");
}

function toleranceOf(given: string | number | bigint): Expression {
  if (typeof given !== "string" && given >= 0) return literalOf(given);
  const interval = typeof given === "string" ? intervalIn(given) : undefined;
  if (interval) return interval;
  const message = `The tolerance ${describeValue(given)} is no duration such as "5 seconds", and no number of 0 or more.`;
  throw new TsFileError("INVALID_OPTION", message);
}
