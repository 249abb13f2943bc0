import { createRequire } from "node:module";
import type { Command } from "commander";
import type { Context } from "./context.js";
import { addConvertFlags } from "./flags/convert-flags.js";
import { DiscreetCommand } from "./flags/discreet-command.js";
import { addOutputFlags, type OutputFlags } from "./flags/output-flags.js";
import { addPlotFlags, type PlotFlags } from "./flags/plot-flags.js";
import { addReadFlags, addWholeFileFlags, type FlagValues } from "./flags/read-flags.js";
import { optionsAsFlags } from "./flags/reword.js";

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };

const SOURCE_HELP = "TsFiles, directories or globs: paths, or http(s): and hdfs: URLs";

/** Declares the commands. Each imports its code when it runs, so that none pays for another. */
export function createProgram(context: Context): Command {
  const program = new DiscreetCommand("tsfile")
    .description("Print, inspect, verify, query, convert and plot Apache TsFile.")
    .version(version, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print a command's help")
    .showHelpAfterError("Add --help to see the usage.")
    .enablePositionalOptions()
    .exitOverride();
  addExamples(program, [
    "tsfile inspect plant.tsfile",
    "tsfile cat plant.tsfile --limit 10",
    "tsfile sql 'select count(*) from tsfile.`plant.tsfile`'",
  ]);

  // In SQL, options keep their own names. Everywhere else the user knows them as flags.
  program.hook("preAction", (_, command) => {
    if (command.name() !== "sql") context.reporter.reword = optionsAsFlags;
  });

  const readers = [declareCat, declareSchema, declareInspect, declareVerify];
  for (const declare of [...readers, declareSql, declareConvert, declarePlot]) {
    declare(program, context);
  }
  return program;
}

function declareCat(program: Command, context: Context): void {
  const command = program
    .command("cat")
    .summary("print the rows")
    .description("Print the rows of TsFiles: as a table on a terminal, as CSV in a pipe.")
    .argument("<source...>", SOURCE_HELP)
    .option(
      "--time-zone <zone>",
      "print local times, and read those of --from, --to and --where so (default: UTC)",
    )
    .action(async (sources: string[], flags: FlagValues & OutputFlags) => {
      const { cat } = await import("./commands/cat.js");
      await cat(sources, flags, context);
    });
  addReadFlags(command);
  addOutputFlags(command);
  addExamples(command, [
    "tsfile cat plant.tsfile --limit 10",
    "tsfile cat plant.tsfile --where 'temperature > 60' --time-as timestamp",
    "tsfile cat plant.tsfile --from 2025-06-02T12:00 --format ndjson",
    "tsfile cat plant.tsfile -o plant.arrow",
  ]);
}

function declareSchema(program: Command, context: Context): void {
  const command = program
    .command("schema")
    .summary("print the columns and their types")
    .description("Print the columns that cat would give with the same flags, from metadata alone.")
    .argument("<source...>", SOURCE_HELP)
    .action(async (sources: string[], flags: FlagValues & OutputFlags) => {
      const { schema } = await import("./commands/schema.js");
      await schema(sources, flags, context);
    });
  addReadFlags(command);
  addOutputFlags(command);
  addExamples(command, [
    "tsfile schema plant.tsfile",
    "tsfile schema plant.tsfile --time-as timestamp --format ndjson",
  ]);
}

function declareInspect(program: Command, context: Context): void {
  const command = program
    .command("inspect")
    .summary("show how a file is built")
    .description("Show a file's version, tables, devices, chunks, encodings, sizes and time range.")
    .argument("<file>", "the TsFile to inspect: a path or URL")
    .option("--json", "print everything, down to each chunk, as JSON")
    .action(async (file: string, flags: FlagValues) => {
      const { inspect } = await import("./commands/inspect.js");
      await inspect(file, flags, context);
    });
  addWholeFileFlags(command);
  addExamples(command, ["tsfile inspect plant.tsfile", "tsfile inspect plant.tsfile --json"]);
}

function declareVerify(program: Command, context: Context): void {
  const command = program
    .command("verify")
    .summary("check files for damage")
    .description("Decode every page and check it against its statistics. Exits 1 on any problem.")
    .argument("<source...>", SOURCE_HELP)
    .action(async (sources: string[], flags: FlagValues) => {
      const { verify } = await import("./commands/verify.js");
      await verify(sources, flags, context);
    });
  addWholeFileFlags(command);
  addExamples(command, ["tsfile verify plant.tsfile"]);
}

function declareSql(program: Command, context: Context): void {
  const command = program
    .command("sql")
    .summary("run SQL on TsFiles")
    .description(
      "Run SQL statements, separated by semicolons, and print the last one's result. " +
        "With none, give a prompt.",
    )
    .argument("[statements]", "the SQL; single quotes keep its backquotes from the shell")
    .option("-f, --file <file>", "read the statements from a file, or - for standard input")
    .option("--remote <url>", "run on a Spark cluster, such as sc://host:15002")
    .option("--memory-limit <size>", "hold at most this much, such as 512m, and spill to disk")
    .option("--threads <count>", "use at most this many cores; by default all")
    .action(async (statements: string | undefined, flags: OutputFlags & { file?: string }) => {
      const { sql } = await import("./commands/sql.js");
      await sql(statements, flags, context);
    });
  addOutputFlags(command);
  addExamples(command, [
    "tsfile sql 'select count(*) from tsfile.`plant.tsfile`'",
    "tsfile sql",
    "tsfile sql -f report.sql -o report.csv",
  ]);
}

function declareConvert(program: Command, context: Context): void {
  const command = program
    .command("convert")
    .summary("convert between TsFile, CSV, ndjson, Arrow and Parquet")
    .description("Convert a file to another format. The extensions of the two names choose them.")
    .argument("<input>", "a file, or a directory or glob of TsFiles: a path or URL")
    .argument("<output>", "the file to write: a path or an hdfs: URL")
    .action(async (input: string, output: string, flags: FlagValues) => {
      const { convert } = await import("./commands/convert.js");
      await convert(input, output, flags, context);
    });
  addConvertFlags(command);
  addReadFlags(command);
  addExamples(command, [
    "tsfile convert plant.tsfile readings.csv --time-as timestamp",
    "tsfile convert readings.csv readings.tsfile",
    "tsfile convert readings.csv small.tsfile --tags site,device --compression zstd",
    "tsfile convert plant.tsfile plant.parquet --where 'power > 40'",
  ]);
}

function declarePlot(program: Command, context: Context): void {
  const command = program
    .command("plot")
    .summary("draw the series as an SVG chart")
    .description("Draw the numbers in TsFiles over time. Points are thinned, and spikes are kept.")
    .argument("<source...>", SOURCE_HELP)
    .action(async (sources: string[], flags: FlagValues & PlotFlags) => {
      const { plot } = await import("./commands/plot.js");
      await plot(sources, flags, context);
    });
  addPlotFlags(command);
  addReadFlags(command);
  addExamples(command, [
    "tsfile plot plant.tsfile -o plant.svg",
    "tsfile plot plant.tsfile --measurements temperature --where \"site = 'osaka'\" -o osaka.svg",
  ]);
}

function addExamples(command: Command, examples: readonly string[]): void {
  command.addHelpText("after", ["\nExamples:", ...examples].join("\n  "));
}
