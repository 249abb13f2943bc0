import type { ReadOptions } from "@tsfile-js/core";
import { InvalidArgumentError, Option, type Command } from "commander";

/** Commander's parsed flags, by camel-cased name. */
export type FlagValues = Readonly<Record<string, unknown>>;

interface ReadFlag {
  readonly option: keyof ReadOptions;
  /** In commander's syntax. */
  readonly flag: string;
  readonly help: string;
  /** Gives the flag a `--no-` twin with this help. */
  readonly helpWhenOff?: string;
  /** Turns text into the option's type. Whether the value makes sense is for core to say. */
  readonly parse?: (text: string, previous: never) => unknown;
  /** A repeatable flag whose texts are parsed later. Commander would print one that it refuses. */
  readonly gathers?: "names" | "headers";
}

const LIMITS_FLAG: ReadFlag = {
  option: "limits",
  flag: "--max <name=value>",
  help: "raise a safety limit: pageBytes, pagePoints, wideColumns, indexDepth or expressionDepth; repeatable",
  parse: parseLimit,
};

const RECOVER_FLAG: ReadFlag = {
  option: "recover",
  flag: "--recover",
  help: "read the complete part of a file that has no footer",
};

const THREADS_FLAG: ReadFlag = {
  option: "threads",
  flag: "--threads <count>",
  help: "use at most this many cores (default: all)",
  parse: parseNumber,
};

const ACCESS_FLAGS: readonly ReadFlag[] = [
  {
    option: "headers",
    flag: "--header <header>",
    help: 'send "Name: value" with HTTP and WebHDFS requests; repeatable',
    gathers: "headers",
  },
  {
    option: "timeout",
    flag: "--timeout <ms>",
    help: "how many milliseconds a server may stay silent (default: 30000)",
    parse: parseNumber,
  },
  {
    option: "webhdfsPort",
    flag: "--webhdfs-port <port>",
    help: "the WebHDFS port for hdfs: URLs",
    parse: parseNumber,
  },
  {
    option: "assumeNoMods",
    flag: "--assume-no-mods",
    help: "go on if a server will not say whether a .mods file exists, as with a signed URL",
  },
];

/** Every read option that has a flag, under its heading in the help. */
const READ_FLAGS: Readonly<Record<string, readonly ReadFlag[]>> = {
  "Table layout:": [
    {
      option: "form",
      flag: "--form <form>",
      help: "wide, narrow, delta-object or table (default: table for a file of tables, else wide)",
    },
    { option: "table", flag: "--table <name>", help: "which table, if the file has several" },
    {
      option: "deltaObjectName",
      flag: "--delta-object-name <path>",
      help: "unfold device paths into columns, such as root.site.line.machine",
    },
    {
      option: "emptyColumns",
      flag: "--empty-columns",
      help: "wide form: keep never-written columns, even over 1,000 of them",
      helpWhenOff: "wide form: drop never-written columns",
    },
    { option: "timeAs", flag: "--time-as <type>", help: "long (default) or timestamp" },
    {
      option: "timePrecision",
      flag: "--time-precision <unit>",
      help: "the unit of the file's times: ms, us or ns (default: the one that it records, else ms)",
    },
  ],
  "Selection:": [
    {
      option: "devices",
      flag: "--devices <a,b>",
      help: "device names or patterns (* is one level, ** one or more)",
      gathers: "names",
    },
    {
      option: "measurements",
      flag: "--measurements <a,b>",
      help: "measurement names or patterns",
      gathers: "names",
    },
    {
      option: "columns",
      flag: "--columns <a,b>",
      help: "the columns to give, in this order: names or patterns",
      gathers: "names",
    },
    {
      option: "from",
      flag: "--from <time>",
      help: "the first time to include: a number, or ISO text (UTC unless it has a zone)",
      parse: parseTime,
    },
    { option: "to", flag: "--to <time>", help: "the first time to leave out", parse: parseTime },
    {
      option: "filter",
      flag: "--where <condition>",
      help: `keep the rows that match, such as "speed > 3 and site = 'a'"; repeatable`,
      parse: (text, previous?: string) => (previous ? `(${previous}) and (${text})` : text),
    },
    { option: "order", flag: "--order <order>", help: "device (default) or time" },
    {
      option: "downsample",
      flag: "--downsample <buckets>",
      help: "keep each series' first, last, lowest and highest point in so many equal time buckets",
      parse: parseNumber,
    },
    { option: "limit", flag: "--limit <rows>", help: "stop after this many", parse: parseNumber },
    { option: "offset", flag: "--offset <rows>", help: "skip this many first", parse: parseNumber },
  ],
  "Files:": [
    {
      option: "merge",
      flag: "--merge",
      help: "one row per device and time across files, the newest write winning (default for IoTDB's data folders)",
      helpWhenOff: "give the rows of one file after another",
    },
    RECOVER_FLAG,
  ],
  "Servers:": ACCESS_FLAGS,
  "Resources:": [THREADS_FLAG, LIMITS_FLAG],
};

export const ALL_FLAGS = Object.values(READ_FLAGS).flat();

export function addReadFlags(command: Command): void {
  for (const [heading, flags] of Object.entries(READ_FLAGS)) {
    for (const option of flags.flatMap(declare)) command.addOption(option.helpGroup(heading));
  }
}

/** For commands that read whole files and so take no other read flag. */
export function addWholeFileFlags(command: Command): void {
  const flags = [RECOVER_FLAG, ...ACCESS_FLAGS, THREADS_FLAG, LIMITS_FLAG];
  for (const option of flags.flatMap(declare)) command.addOption(option);
}

function declare({ flag, help, helpWhenOff, parse, gathers }: ReadFlag): Option[] {
  const option = new Option(flag, help);
  if (gathers) option.argParser(gather);
  if (parse) option.argParser(parse as (text: string, previous: unknown) => unknown);
  return helpWhenOff === undefined ? [option] : [option, new Option(negated(flag), helpWhenOff)];
}

export function negated(flag: string): string {
  return flag.replace("--", "--no-");
}

/** The flag of a read option, without its value. */
export function flagOf(option: string): string | undefined {
  return ALL_FLAGS.find((entry) => entry.option === option)?.flag.split(" ")[0];
}

export function gather(text: string, previous: readonly string[] = []): string[] {
  return [...previous, text];
}

/** A whole number becomes a bigint, since nanosecond times do not fit in a double. */
function parseTime(text: string): bigint | string {
  return /^[-+]?\d+$/.test(text) ? BigInt(text) : text;
}

export function parseNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === "" || Number.isNaN(value)) throw new InvalidArgumentError("Give a number.");
  return value;
}

function parseLimit(text: string, previous?: Record<string, number>): Record<string, number> {
  const match = /^(\w+)=(.*)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Give NAME=VALUE, such as wideColumns=200000.");
  return { ...previous, [match[1]]: parseNumber(match[2]) };
}
