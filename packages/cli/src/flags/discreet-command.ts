import { Command, type ParseOptionsResult } from "commander";

const COMMENT = /^--(?=[^=\n]*\s)(?=.*\n)/;

/** Reports a misspelt flag without its value, which may be a secret. */
export class DiscreetCommand extends Command {
  override createCommand(name?: string): Command {
    return new DiscreetCommand(name);
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    // SQL may start with a comment, and no flag has a space in its name.
    const { operands, unknown } = super.parseOptions(
      args.map((arg) => arg.replace(COMMENT, " $&")),
    );
    // What follows the name of a command is for that command to parse.
    if (this.commands.some((command) => command.name() === operands[0])) {
      return { operands, unknown };
    }
    return { operands, unknown: unknown.map((flag) => flag.replace(/=.*/s, "")) };
  }
}
