import { CommanderError } from "commander";
import { ClosedPipe, exitCodeOf, messageOf } from "./failure.js";
import { createProgram } from "./program.js";
import { Reporter } from "./terminal/reporter.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** How long cancelled work may take to tidy up. */
const GRACE_MILLISECONDS = 1000;

/** Runs one command and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  // A failed write is reported through its callback. Without a listener, the event would crash
  // Node.
  process.stdout.on("error", () => undefined);
  process.stderr.on("error", () => undefined);

  const reporter = new Reporter(process.stderr);
  const signal = cancelOnSignals(reporter);
  try {
    await createProgram({ signal, reporter }).parseAsync(args, { from: "user" });
  } catch (error) {
    if (!signal.aborted) process.exitCode = report(error, reporter);
  } finally {
    reporter.endProgress();
  }
  if (signal.aborted) dieBy(signal.reason as NodeJS.Signals);
}

function report(error: unknown, reporter: Reporter): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof ClosedPipe) return 0;
  reporter.error(messageOf(error));
  return exitCodeOf(error);
}

function cancelOnSignals(reporter: Reporter): AbortSignal {
  const controller = new AbortController();
  for (const name of STOP_SIGNALS) {
    // The listener runs only once, so that a second Ctrl-C ends the process at once.
    process.once(name, () => {
      reporter.endProgress();
      controller.abort(name);
      setTimeout(dieBy, GRACE_MILLISECONDS, name);
    });
  }
  return controller.signal;
}

/** A shell stops its loop or script only if the signal itself ended the command. */
function dieBy(name: NodeJS.Signals): void {
  process.removeAllListeners(name);
  process.kill(process.pid, name);
}
