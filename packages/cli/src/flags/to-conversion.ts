// Assigns the flags of `convert` to its input and its output. A flag that fits neither is refused.
import type { ReadOptions, WriteOptions } from "@tsfile-js/core";
import {
  extensionOf,
  FILE_FORMATS,
  type FormatName,
  formatOfFile,
  type InputOptions,
} from "@tsfile-js/formats/internal/files";
import { Option } from "commander";
import { UsageError } from "../failure.js";
import { ALL_CONVERT_FLAGS, type Scope } from "./convert-flags.js";
import { FILE_EXTENSIONS } from "./output-flags.js";
import { flagOf, type FlagValues } from "./read-flags.js";
import { namesOf, readOptionsOf } from "./to-read-options.js";

export type Format = FormatName | "tsfile";

export interface Conversion {
  readonly from: Format;
  readonly to: Format;
  readonly read: ReadOptions;
  readonly input: InputOptions;
  readonly write: WriteOptions;
}

/** The table of formats leaves these out: TsFile is core's, and only here does `.txt` mean CSV. */
const OWN_EXTENSIONS: Partial<Record<string, Format>> = { ".tsfile": "tsfile", ".txt": "csv" };

/** Read options that are also write options, and so apply to whichever side is a TsFile. */
const LAYOUT = ["form", "table", "deltaObjectName", "timePrecision"] as const;
const ACCESS = ["headers", "timeout", "webhdfsPort"] as const;
const WRITING = [
  "time",
  "tags",
  "device",
  "encodings",
  "compression",
  "version",
  "aligned",
  "overwrite",
] as const;

export function conversionOf(input: string, output: string, flags: FlagValues): Conversion {
  // Directories, globs and part files are TsFiles under any name.
  const from = formatOf(input) ?? "tsfile";
  const to = formatOf(output);
  if (to === undefined) {
    const known = [...Object.keys(OWN_EXTENSIONS), ...FILE_EXTENSIONS].join(", ");
    throw new UsageError(`The name of the output tells no format. End it in one of ${known}.`);
  }

  const read = readOptionsOf(flags);
  const shared: readonly string[] = [
    ...ACCESS,
    "timePrecision",
    "threads",
    ...(to === "tsfile" ? LAYOUT : []),
  ];
  const idle = Object.keys(read).find((option) => from !== "tsfile" && !shared.includes(option));
  if (idle) throw new UsageError(`${flagOf(idle) ?? idle} applies only when reading a TsFile.`);

  const own = ownOptions(flags, from, to);
  const { timePrecision } = read;
  return {
    from,
    to,
    read,
    input: { ...own, timePrecision, needsTime: to === "tsfile" },
    write: { ...pick(read, [...LAYOUT, ...ACCESS, "threads"]), ...pick(own, WRITING) },
  };
}

export function isText(format: Format): boolean {
  return format !== "tsfile" && FILE_FORMATS[format].isText;
}

function formatOf(name: string): Format | undefined {
  return OWN_EXTENSIONS[extensionOf(name)] ?? formatOfFile(name)?.format;
}

function ownOptions(flags: FlagValues, from: Format, to: Format): InputOptions & WriteOptions {
  const lacking: Record<Scope, string | false> = {
    any: false,
    times: from === "tsfile" && "reading a format other than TsFile",
    text: !isText(from) && "reading CSV or JSON",
    csv: from !== "csv" && to !== "csv" && "reading or writing CSV",
    tsfile: to !== "tsfile" && "writing a TsFile",
  };
  const options: Record<string, unknown> = {};
  for (const { option, flag, scope } of ALL_CONVERT_FLAGS) {
    const value = flags[new Option(flag).attributeName()];
    if (value === undefined) continue;
    const [name] = flag.split(" ");
    if (lacking[scope]) throw new UsageError(`${name} applies only when ${lacking[scope]}.`);
    const lists = Array.isArray(value) ? (value as string[]).filter(Boolean) : undefined;
    options[option] = lists ? namesOf(lists, name) : value;
  }
  return options;
}

function pick<Options extends object, Key extends keyof Options>(
  options: Options,
  keys: readonly Key[],
): Pick<Options, Key> {
  return Object.fromEntries(keys.map((key) => [key, options[key]])) as Pick<Options, Key>;
}
