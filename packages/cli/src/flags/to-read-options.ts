// This is kept apart from the flags' declarations, so that printing help does not load core.
import type { ReadOptions } from "@tsfile-js/core";
import { splitNameList } from "@tsfile-js/core/internal/text";
import { Option } from "commander";
import { UsageError } from "../failure.js";
import { headersOf } from "./headers.js";
import { ALL_FLAGS, type FlagValues } from "./read-flags.js";

export function readOptionsOf(values: FlagValues): ReadOptions {
  const options: Record<string, unknown> = {};
  for (const { option, flag, gathers } of ALL_FLAGS) {
    const value = values[new Option(flag).attributeName()];
    if (value === undefined) continue;
    if (gathers === "headers") options[option] = headersOf(value as string[]);
    else if (gathers === "names") options[option] = namesOf(value as string[], flag.split(" ")[0]);
    else options[option] = value;
  }
  return options;
}

export function namesOf(lists: readonly string[], flag: string): string[] {
  return lists.flatMap((list) => {
    const names = splitNameList(list);
    if (names && names.length > 0) return names;
    const advice = names ? "Give at least one name." : "A backquote is not closed.";
    throw new UsageError(`The list "${list}" of ${flag} is invalid. ${advice}`);
  });
}
