// Options as SQL and `option()` give them: text, under keys whose case and underscores do not count.
import { splitNameList, suggest } from "@tsfile-js/core/internal/text";
import { errorAt, type Position } from "../plan/position.js";
import type { TextOptions } from "../plan/tree.js";

/** Throws an error that says what the text should be. */
export type OptionParser<Value = unknown> = (text: string) => Value;

export type Parsed<Parsers extends Record<string, OptionParser>> = {
  [Name in keyof Parsers]?: ReturnType<Parsers[Name]>;
} & { headers?: Record<string, string> };

/** `header.NAME` sets one header of the requests. */
const HEADER_PREFIX = "header.";

export const asText = (text: string): string => text;

export function asFlag(text: string): boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  throw new Error("it takes true or false");
}

/** A list with no name is passed on as an empty name, which core refuses. */
export function asList(text: string): string[] {
  const names = /^,*$/.test(text) ? [""] : splitNameList(text);
  if (names) return names;
  throw new Error("a backquote in it is not closed");
}

/** Where a file is, and how to reach it. */
export const PLACE_OPTIONS = { path: asText, timeout: Number, webhdfsPort: Number };

export function parseOptions<Parsers extends Record<string, OptionParser>>(
  given: { readonly format: string; readonly options: TextOptions; readonly at?: Position },
  parsers: Parsers,
): Parsed<Parsers> {
  const names = Object.keys(parsers);
  const values: Record<string, unknown> = {};
  const headers = new Map<string, string>();
  for (const [key, text] of given.options) {
    if (key.toLowerCase().startsWith(HEADER_PREFIX)) {
      headers.set(key.slice(HEADER_PREFIX.length).toLowerCase(), text);
      continue;
    }
    const name = names.find((candidate) => plainKey(candidate) === plainKey(key));
    if (!name) {
      const advice = plainKey(key).startsWith("header")
        ? "Give each header as 'header.NAME' 'value'."
        : suggest(key, names);
      throw errorAt(
        "INVALID_OPTION",
        `${given.format} has no option '${key}'. ${advice}`,
        given.at,
      );
    }
    try {
      values[name] = parsers[name](text);
    } catch (error) {
      const message = `The option '${key}' is wrong: ${(error as Error).message}.`;
      throw errorAt("INVALID_OPTION", message, given.at);
    }
  }
  if (headers.size > 0) values.headers = Object.fromEntries(headers);
  return values as Parsed<Parsers>;
}

function plainKey(key: string): string {
  return key.replaceAll("_", "").toLowerCase();
}

export function missingPath(at?: Position): Error {
  const advice = at ? "with OPTIONS (path '...')" : 'as an argument, or with option("path", ...)';
  return errorAt("INVALID_OPTION", `Name the file ${advice}.`, at);
}
