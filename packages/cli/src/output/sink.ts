import { fstatSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import type { Context } from "../context.js";
import { ClosedPipe, codeOf, systemReason } from "../failure.js";

export type Chunk = string | Uint8Array;

/** Where output goes. Awaiting each write keeps the reader from running ahead of a slow sink. */
export interface Sink {
  write(chunk: Chunk): Promise<void>;
  /** Everything has been written. */
  complete(): Promise<void>;
  /** The output is incomplete: take back what can be. */
  discard(): Promise<void>;
}

export function stdoutSink({ signal, reporter }: Context): Sink {
  // Behind a pipe there is often a pager or a filter that prints on the same terminal.
  const mayShareTerminal = !fstatSync(process.stdout.fd).isFile();
  return {
    async write(chunk) {
      signal.throwIfAborted();
      if (mayShareTerminal) reporter.endProgress();
      await writeToStdout(chunk);
      // Writes to a file or terminal end at once. Without a pause Ctrl-C would never be heard.
      await setImmediate();
    },
    complete: () => Promise.resolve(),
    discard: () => Promise.resolve(),
  };
}

function writeToStdout(chunk: Chunk): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(chunk, (error) => {
      if (error) reject(writeFailure("the output", error));
      else resolve();
    });
  });
}

export function writeFailure(target: string, cause: unknown): Error {
  // Node gives its child processes sockets for pipes, and those are reset rather than broken.
  if (codeOf(cause) === "EPIPE" || codeOf(cause) === "ECONNRESET") return new ClosedPipe();
  return new Error(`Cannot write ${target}: ${systemReason(cause)}.`, { cause });
}

/** The files that an output must not replace. Those of a query are known only once it has run. */
export type Inputs = readonly string[] | (() => Promise<readonly string[]>);
