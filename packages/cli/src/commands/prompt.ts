import { createInterface, type Interface } from "node:readline";
import type { Session } from "@tsfile-js/sql";
import { hasStatement, isUnfinished } from "@tsfile-js/sql/internal/syntax";
import type { Context } from "../context.js";
import { messageOf, UsageError } from "../failure.js";
import { chooseFormat, type OutputFlags } from "../flags/output-flags.js";
import { writeAnswer } from "../output/write-answer.js";
import { History } from "../terminal/history.js";
import { Reporter } from "../terminal/reporter.js";

const FIRST_LINE = "tsfile> ";
const NEXT_LINE = "   ...> ";
const QUIT = /^\s*(exit|quit)\s*;?\s*$/i;

/** Runs statements as they are typed. From a pipe, the first failure ends the command. */
export async function prompt(spark: Session, flags: OutputFlags, context: Context): Promise<void> {
  if (flags.output !== undefined) throw new UsageError("-o needs the statements, or -f FILE.");
  chooseFormat(flags, process.stdout.isTTY);
  if (process.stdin.isTTY) return converse(spark, flags, context);

  const lines = createInterface({ input: process.stdin, signal: context.signal });
  try {
    for await (const text of statementsOf(lines, { text: "" })) {
      await writeAnswer(spark, { text, inputs: [] }, flags, context);
    }
  } finally {
    lines.close();
  }
}

async function converse(spark: Session, flags: OutputFlags, context: Context): Promise<void> {
  const history = await History.open(context.reporter);
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    history: history.recalled,
    historySize: History.SIZE,
    signal: context.signal,
  });
  const typed = { text: "" };
  let running: AbortController | undefined;
  const ask = (): void => {
    lines.setPrompt(typed.text === "" ? FIRST_LINE : NEXT_LINE);
    lines.prompt();
  };
  // Ctrl-C cancels the query, or else forgets what was typed.
  lines.on("SIGINT", () => {
    running?.abort();
    if (running) return;
    typed.text = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    ask();
  });

  process.stderr.write("End each statement with a semicolon. Ctrl-D quits.\n");
  for await (const text of statementsOf(lines, typed, ask)) {
    await history.add(text);
    running = new AbortController();
    const reporter = new Reporter(process.stderr);
    const signal = AbortSignal.any([running.signal, context.signal]);
    await writeAnswer(spark, { text, inputs: [] }, flags, { signal, reporter }).catch(
      (error: unknown) => {
        reporter.error(messageOf(error));
      },
    );
    reporter.endProgress();
    running = undefined;
  }
  lines.close();
}

/** Gathers lines in `typed` until one ends a statement. A pipe's last needs no semicolon. */
async function* statementsOf(
  lines: Interface,
  typed: { text: string },
  ask?: () => void,
): AsyncGenerator<string> {
  let isOpen = true;
  lines.once("close", () => (isOpen = false));
  const askIfOpen = (): void => {
    if (isOpen) ask?.();
  };

  askIfOpen();
  for await (const line of lines) {
    if (typed.text === "" && QUIT.test(line)) return;
    const text = `${typed.text}${line}\n`;
    typed.text = isUnfinished(text) ? text : "";
    if (typed.text === "" && hasStatement(text)) yield text;
    askIfOpen();
  }
  if (!ask && typed.text !== "") yield typed.text;
}
