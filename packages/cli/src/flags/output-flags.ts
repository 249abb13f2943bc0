import {
  extensionOf,
  FILE_FORMATS,
  FORMAT_NAMES,
  type FormatName,
  formatOfFile,
} from "@tsfile-js/formats/internal/files";
import { type Command, Option } from "commander";
import { UsageError } from "../failure.js";

export type OutputFormat = "table" | FormatName;

const OUTPUT_FORMATS: OutputFormat[] = ["table", ...FORMAT_NAMES];

export const FILE_EXTENSIONS = FORMAT_NAMES.flatMap((name) => FILE_FORMATS[name].extensions);

export interface OutputFlags {
  readonly format?: OutputFormat;
  readonly output?: string;
  readonly escapeFormulas: boolean;
}

export function addOutputFlags(command: Command): void {
  const options = [
    new Option("--format <format>", "default: table on a terminal, else csv").choices(
      OUTPUT_FORMATS,
    ),
    new Option("-o, --output <file>", "write to a file, in the format of its extension"),
    new Option(
      "--no-escape-formulas",
      "csv: put no apostrophe before text that a spreadsheet would run",
    ),
  ];
  for (const option of options) command.addOption(option.helpGroup("Output:"));
}

/** The file to write, or nothing for standard output. */
export function outputPathOf({ output }: Pick<OutputFlags, "output">): string | undefined {
  return output === "-" ? undefined : output;
}

export function chooseFormat(flags: OutputFlags, stdoutIsTerminal: boolean): OutputFormat {
  const path = outputPathOf(flags);
  if (path !== undefined) return flags.format ?? formatOfPath(path);
  const { format = stdoutIsTerminal ? "table" : "csv" } = flags;
  if (stdoutIsTerminal && format !== "table" && !FILE_FORMATS[format].isText) {
    const { title } = FILE_FORMATS[format];
    throw new UsageError(
      `${title} is binary and would garble the terminal. Use -o FILE or a pipe.`,
    );
  }
  return format;
}

function formatOfPath(path: string): OutputFormat {
  const format = extensionOf(path) === ".txt" ? "table" : formatOfFile(path)?.format;
  if (format !== undefined) return format;
  const known = [".txt", ...FILE_EXTENSIONS].join(", ");
  throw new UsageError(
    `The name "${path}" tells no format that can be written. End it in one of ${known}, or add --format.`,
  );
}
