// Column names as the DataFrame takes them: a dot separates, except in backquotes.
import { TsFileError } from "@tsfile-js/core";
import { describeValue } from "@tsfile-js/core/internal/options";
import { splitPath } from "@tsfile-js/core/internal/text";
import type { Field } from "apache-arrow";
import { unknownName } from "../../analysis/scope.js";
import { invalid } from "../../plan/position.js";
import { ALL_COLUMNS, type Expression, preferExact, sameName } from "../../plan/tree.js";

const QUOTED = /^`((?:[^`]|``)*)`$/;

/** Such as `time`, `t.time`, `t.*` or `` `d1.s1` ``. */
export function referenceTo(name: string, origin?: number): Expression {
  const given = splitPath(checkName(name));
  const parts = given.map(plainName);
  if (given.at(-1) !== "*") return { kind: "column", parts, origin };
  return parts.length > 1
    ? { ...ALL_COLUMNS, qualifier: parts.slice(0, -1).join(".") }
    : ALL_COLUMNS;
}

/** Where only a whole column can be meant, backquotes are optional. */
export function plainName(name: string): string {
  return QUOTED.exec(checkName(name))?.[1].replaceAll("``", "`") ?? name;
}

export function checkName(name: unknown): string {
  if (typeof name === "string") return name;
  throw new TsFileError("INVALID_OPTION", `A name must be a string, not ${describeValue(name)}.`);
}

/** The position of the one field by this name. */
export function positionIn(fields: readonly Field[], name: string): number {
  const names = fields.map((field) => field.name);
  const wanted = plainName(name);
  const alike = [...names.keys()].filter((index) => sameName(names[index], wanted));
  const found = preferExact(alike, wanted, (index) => names[index]);
  if (found.length === 0) throw unknownName(names, [wanted]);
  if (found.length > 1)
    throw invalid(`\`${wanted}\` is ambiguous: ${found.length} columns have that name.`);
  return found[0];
}

export function ordinal(index: number): Expression {
  return { kind: "ordinal", index };
}
