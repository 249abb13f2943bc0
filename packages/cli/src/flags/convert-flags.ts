import { InvalidArgumentError, Option, type Command } from "commander";
import { gather, parseNumber } from "./read-flags.js";

/** The files that a flag has a meaning for. */
export type Scope = "times" | "text" | "csv" | "tsfile" | "any";

export interface ConvertFlag {
  /** The library's name for it. */
  readonly option: string;
  readonly flag: string;
  readonly help: string;
  readonly scope: Scope;
  readonly parse?: (text: string, previous: never) => unknown;
}

const CONVERT_FLAGS: Readonly<Record<string, readonly ConvertFlag[]>> = {
  "Reading other formats:": [
    {
      option: "time",
      flag: "--time <column>",
      help: "the time column (default: the one named time, timestamp or date)",
      scope: "any",
    },
    {
      option: "timeZone",
      flag: "--time-zone <zone>",
      help: "of times without an offset, such as Europe/Berlin (default: UTC)",
      scope: "times",
    },
    {
      option: "timeFormat",
      flag: "--time-format <format>",
      help: "a pattern such as dd/MM/yyyy, or the unit of epoch numbers: s, ms, us or ns",
      scope: "times",
    },
    {
      option: "charset",
      flag: "--charset <name>",
      help: "of text that is not UTF-8, such as windows-1251 or gbk",
      scope: "text",
    },
    {
      option: "delimiter",
      flag: "--delimiter <character>",
      help: 'between cells, or "tab"',
      scope: "csv",
    },
    {
      option: "decimal",
      flag: "--decimal <mark>",
      help: '"." or ","',
      scope: "text",
      parse: parseMark,
    },
    {
      option: "textColumns",
      flag: "--text <a,b>",
      help: "columns that stay text, even if they look like numbers or dates",
      scope: "text",
      parse: gather,
    },
  ],
  "Writing:": [
    {
      option: "tags",
      flag: "--tags <a,b>",
      help: `the columns that tell a table's devices apart; "" for none`,
      scope: "tsfile",
      parse: gather,
    },
    {
      option: "device",
      flag: "--device <path>",
      help: "write tree data of this one device, such as root.plant.pump",
      scope: "tsfile",
    },
    {
      option: "encodings",
      flag: "--encoding <type=name>",
      help: "such as DOUBLE=CHIMP; repeatable",
      scope: "tsfile",
      parse: parseEncodings,
    },
    {
      option: "compression",
      flag: "--compression <name>",
      help: "lz4 (default), snappy, gzip, zstd or uncompressed",
      scope: "tsfile",
      parse: (text) => text.toUpperCase().replace(/^NONE$/, "UNCOMPRESSED"),
    },
    {
      option: "version",
      flag: "--file-version <3|4>",
      help: "3 holds only tree data, and serves IoTDB 1.x (default: 4)",
      scope: "tsfile",
      parse: parseNumber,
    },
    {
      option: "aligned",
      flag: "--aligned",
      help: "give each tree device one time column",
      scope: "tsfile",
    },
    {
      option: "overwrite",
      flag: "--overwrite",
      help: "replace the output if it exists",
      scope: "any",
    },
    {
      option: "escapeFormulas",
      flag: "--no-escape-formulas",
      help: "csv: neither add nor remove the apostrophe before text that a spreadsheet would run",
      scope: "any",
    },
  ],
};

export const ALL_CONVERT_FLAGS = Object.values(CONVERT_FLAGS).flat();

export function addConvertFlags(command: Command): void {
  for (const [heading, flags] of Object.entries(CONVERT_FLAGS)) {
    for (const { flag, help, parse } of flags) {
      const option = new Option(flag, help).helpGroup(heading);
      if (parse) option.argParser(parse as (text: string, previous: unknown) => unknown);
      command.addOption(option);
    }
  }
}

export function convertFlagOf(option: string): string | undefined {
  return ALL_CONVERT_FLAGS.find((entry) => entry.option === option)?.flag.split(" ")[0];
}

function parseMark(text: string): string {
  if (text === "." || text === ",") return text;
  throw new InvalidArgumentError('Give "." or ",".');
}

function parseEncodings(text: string, previous?: Record<string, string>): Record<string, string> {
  const pairs = text.split(",").map((pair) => pair.trim().toUpperCase().split("="));
  if (pairs.some(({ length }) => length !== 2)) {
    throw new InvalidArgumentError("Give TYPE=NAME, such as DOUBLE=CHIMP.");
  }
  return { ...previous, ...Object.fromEntries(pairs as [string, string][]) };
}
