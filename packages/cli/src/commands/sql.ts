import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { sessionFor } from "@tsfile-js/spark/internal";
import { localInputsOf } from "@tsfile-js/sql/internal/connectors";
import type { Read } from "@tsfile-js/sql/internal/plan";
import { CONSOLE } from "@tsfile-js/sql/internal/session";
import { sqlTextOf } from "@tsfile-js/sql/internal/syntax";
import type { Context } from "../context.js";
import { systemReason, UsageError } from "../failure.js";
import type { OutputFlags } from "../flags/output-flags.js";
import { writeAnswer } from "../output/write-answer.js";

interface SqlFlags extends OutputFlags {
  readonly file?: string;
  readonly remote?: string;
  readonly memoryLimit?: string;
  readonly threads?: string;
}

export async function sql(
  statements: string | undefined,
  flags: SqlFlags,
  context: Context,
): Promise<void> {
  // A session's reads and writes warn on the console.
  console.warn = (message: string) => {
    context.reporter.warn(message);
  };
  const reads = new Set<Read>();
  const display = { ...CONSOLE, onRead: (read: Read) => void reads.add(read) };
  const spark = sessionFor({ remote: flags.remote, config: settingsOf(flags) }, display);
  try {
    if (statements === undefined && flags.file === undefined) {
      const { prompt } = await import("./prompt.js");
      await prompt(spark, flags, context);
    } else {
      const text = await statementsOf(statements, flags.file);
      const inputs = async (): Promise<string[]> => {
        // Files that cannot be listed are skipped. They have failed the query already, or were
        // never read.
        const files = [...reads].map((read) => localInputsOf(read).catch(() => []));
        return [flags.file ?? [], ...(await Promise.all(files))].flat();
      };
      await writeAnswer(spark, { text, inputs }, flags, context);
    }
  } finally {
    await spark.stop();
  }
}

function settingsOf({ memoryLimit, threads }: SqlFlags): Record<string, string> {
  return {
    ...(memoryLimit !== undefined && { "tsfile.memoryLimit": memoryLimit }),
    ...(threads !== undefined && { "tsfile.threads": threads }),
  };
}

async function statementsOf(text: string | undefined, file: string | undefined): Promise<string> {
  if (text !== undefined && file === undefined) return text;
  if (text !== undefined || file === undefined) {
    throw new UsageError("Give the statements either as one quoted argument or with -f FILE.");
  }
  if (file === "-") return sqlTextOf(await buffer(process.stdin));
  const bytes = await readFile(file).catch((cause: unknown) => {
    throw new Error(`Cannot read "${file}": ${systemReason(cause)}.`, { cause });
  });
  return sqlTextOf(bytes);
}
