// A time format in the letters of Java and Spark (dd/MM/yyyy), or in those of strftime (%d/%m/%Y).
import { TsFileError } from "@tsfile-js/core";
import { type Civil, civilOf } from "./civil.js";

export interface TimePattern {
  readonly isDayFirst: boolean;
  readonly parse: (text: string) => Civil | undefined;
}

const STRFTIME: Partial<Record<string, string>> = {
  Y: "yyyy",
  y: "yy",
  m: "M",
  b: "MMM",
  B: "MMM",
  d: "d",
  e: "d",
  a: "E",
  A: "E",
  H: "H",
  I: "h",
  M: "m",
  S: "s",
  f: "S",
  p: "a",
  z: "X",
  Z: "X",
  F: "yyyy-M-d",
  T: "H:m:s",
};

const PARTS: Partial<Record<string, (length: number) => string>> = {
  y: (length) => `(?<year>\\d{${length === 2 ? 2 : 4}})`,
  M: (length) => (length > 2 ? "(?<month>[a-z]{3,9})" : "(?<month>\\d\\d?)"),
  d: () => "(?<day>\\d\\d?)",
  E: () => "[a-z]+",
  H: () => "(?<hour>\\d\\d?)",
  m: () => "(?<minute>\\d\\d?)",
  s: () => "(?<second>\\d\\d?)",
  S: () => "(?<fraction>\\d{1,9})",
  a: () => "(?<half>[ap]m)",
  X: () => "(?<offset>Z|UTC|GMT|[+-][\\d:]+)",
};

const SYNONYMS: Partial<Record<string, string>> = {
  Y: "y",
  D: "d",
  h: "H",
  A: "a",
  x: "X",
  Z: "X",
};

export function compilePattern(format: string): TimePattern {
  const pattern = format.includes("%")
    ? format.replace(/%-?(.)|([a-z]+)/gi, (all, letter?: string) =>
        letter ? (STRFTIME[letter] ?? all) : `'${all}'`,
      )
    : format;
  let source = "";
  for (const [token] of pattern.matchAll(/'[^']*'|([a-z])\1*|\s+|./gi)) {
    let letter = SYNONYMS[token[0]] ?? token[0];
    // In a spreadsheet's dd/mm/yyyy, the minutes are the mm that follows the hour.
    if (letter === "m" && !source.includes("<hour>")) letter = "M";
    source += PARTS[letter]?.(token.length) ?? literal(token, format);
  }
  const names: string[] = source.match(/(?<=<)\w+(?=>)/g) ?? [];
  const isWhole = ["year", "month", "day"].every((name) => names.includes(name));
  if (!isWhole || new Set(names).size < names.length) throw badFormat(format);

  // A format that names only the date leaves the time of day to be recognised.
  const rest = names.includes("hour") ? "" : String.raw`(?:(?:T|,?\s+)(?<clock>.+))?`;
  const expression = new RegExp(`^${source}${rest}$`, "i");
  return {
    isDayFirst: names.indexOf("day") < names.indexOf("month"),
    parse(text) {
      const parts: Partial<Record<string, string>> | undefined = expression.exec(text)?.groups;
      if (!parts) return undefined;
      const { year = "", month = "", day = "" } = parts;
      return civilOf(year, month, day, parts.clock ?? clockText(parts));
    },
  };
}

function clockText(parts: Partial<Record<string, string>>): string | undefined {
  const { hour, minute = "0", second = "0", fraction = "0", half = "", offset = "" } = parts;
  if (hour === undefined) return undefined;
  const [minutes, seconds] = [minute, second].map((part) => part.padStart(2, "0"));
  return `${hour}:${minutes}:${seconds}.${fraction} ${half} ${offset}`;
}

function literal(token: string, format: string): string {
  if (/^\s/.test(token)) return "\\s+";
  if (/^[a-z%]/i.test(token) && token !== "T") throw badFormat(format);
  return token
    .replaceAll("'", "")
    .replace(/[^\w]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function badFormat(format: string): TsFileError {
  return new TsFileError(
    "INVALID_OPTION",
    `\`timeFormat\` takes a pattern with a year, a month and a day, such as "dd/MM/yyyy HH:mm", ` +
      `or the unit of epoch numbers: s, ms, us or ns. ${JSON.stringify(format)} is neither.`,
  );
}
