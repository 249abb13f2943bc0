// This is kept apart from the flags' declarations, so that printing help does not load core.
import type { ReadOptions } from "@tsfile-js/core";
import { splitNameList } from "@tsfile-js/core/internal/text";
import { Option } from "commander";
import { UsageError } from "../failure.js";
import { ALL_FLAGS, type FlagValues } from "./read-flags.js";

const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s;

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

/** Headers from their "Name: value" texts. No message shows any of the text: it may be a secret. */
function headersOf(texts: readonly string[]): Record<string, string> {
  const headers = new Map<string, string>();
  for (const text of texts) {
    const match = HEADER.exec(text);
    const value = match?.[2].trim();
    // Without its quotes a header has no value here, and the secret would be taken for a source.
    if (!match || !value) {
      throw new UsageError('Give each --header as "Name: value", in quotes and with a value.');
    }
    const name = match[1].toLowerCase();
    if (headers.has(name)) {
      throw new UsageError("Two --header flags have the same name. Give it once, with all values.");
    }
    headers.set(name, value);
  }
  return Object.fromEntries(headers);
}
