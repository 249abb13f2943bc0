import { TsFileError } from "../errors.js";
import { suggest } from "../text/suggest.js";
import { describeValue, isList, isRecord } from "./values.js";

/** Throws if `value`, which is not undefined, will not do for the option called `name`. */
export type Check = (value: unknown, name: string) => void;

export function invalidOption(message: string): TsFileError {
  return new TsFileError("INVALID_OPTION", message);
}

export function expecting(expected: string, accepts: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (accepts(value)) return;
    throw invalidOption(`Option \`${name}\` must be ${expected}, not ${describeValue(value)}.`);
  };
}

export function oneOf(...choices: readonly string[]): Check {
  const expected = `one of ${choices.map(describeValue).join(", ")}`;
  return expecting(expected, (value) => typeof value === "string" && choices.includes(value));
}

export function wholeNumber(least: number, { orInfinity = false } = {}): Check {
  return expecting(`a whole number of ${least} or more`, (value) => {
    if (typeof value !== "number") return false;
    return value === Infinity ? orInfinity : Number.isInteger(value) && value >= least;
  });
}

export const checkFlag = expecting("true or false", (value) => typeof value === "boolean");
export const checkFunction = expecting("a function", (value) => typeof value === "function");
export const checkName = expecting("a name", (value) => typeof value === "string" && value !== "");

export function checkNames(value: unknown, name: string): void {
  expecting("an array of names", isList)(value, name);
  if (!isList(value)) return;
  for (const [index, item] of value.entries()) checkName(item, `${name}[${index}]`);
}

export function checkNameOrNames(value: unknown, name: string): void {
  if (typeof value === "string") checkName(value, name);
  else checkNames(value, name);
}

/** Checks each key of an object of options, which may itself be the option called `parent`. */
export function checkKeys(
  options: unknown,
  checks: Readonly<Record<string, Check>>,
  parent?: string,
): void {
  if (!isRecord(options)) {
    const what = parent === undefined ? "The options" : `Option \`${parent}\``;
    throw invalidOption(`${what} must be an object, not ${describeValue(options)}.`);
  }

  const prefix = parent === undefined ? "" : `${parent}.`;
  for (const key of Object.keys(options)) {
    if (options[key] === undefined || Object.hasOwn(checks, key)) continue;
    throw invalidOption(`Unknown option \`${prefix}${key}\`. ${suggest(key, Object.keys(checks))}`);
  }
  for (const key of Object.keys(checks)) {
    if (options[key] !== undefined) checks[key](options[key], prefix + key);
  }
}
