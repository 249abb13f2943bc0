import { randomUUID } from "node:crypto";
import { rmSync, type Stats } from "node:fs";
import { open, realpath, rename, stat, type FileHandle } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "../failure.js";
import { type Inputs, type Sink, writeFailure } from "./sink.js";

const TSFILE_MAGIC = "TsFile";

/** Files that a directory or glob may stand for, or that are read with the TsFile beside them. */
const DATA_FILE_NAME = /\.(tsfile|mods2?)$/i;

/** A file that appears under its name only when complete, and never in place of an input. */
export async function openFileSink(
  path: string,
  inputs: Inputs,
  signal: AbortSignal,
): Promise<Sink> {
  const fail = (error: unknown): never => {
    throw error instanceof UsageError ? error : writeFailure(`"${path}"`, error);
  };
  const sink = await openTarget(path, inputs, signal).catch(fail);
  return {
    async write(chunk) {
      signal.throwIfAborted();
      await sink.write(chunk).catch(fail);
    },
    async complete() {
      signal.throwIfAborted();
      await sink.complete().catch(fail);
    },
    discard: () => sink.discard(),
  };
}

async function openTarget(path: string, inputs: Inputs, signal: AbortSignal): Promise<Sink> {
  const existing = await statIfThere(path);
  if (!existing) return openStaged(path, undefined, signal);
  // A device or a named pipe must be written to, not replaced.
  if (!existing.isFile()) return sinkOf(await open(path, "w"));
  await refuseToReplaceInput(path, existing, inputs);
  const staged = await openStaged(await realpath(path), existing.mode, signal);
  return {
    ...staged,
    async complete() {
      await refuseToReplaceInput(path, existing, inputs);
      await staged.complete();
    },
  };
}

function sinkOf(file: FileHandle): Sink {
  return {
    write: (chunk) => file.writeFile(chunk),
    complete: () => file.close(),
    discard: () => file.close(),
  };
}

async function openStaged(
  path: string,
  mode: number | undefined,
  signal: AbortSignal,
): Promise<Sink> {
  // Readers of a directory skip names that start with a dot.
  const staged = join(dirname(path), `.tsfile-${randomUUID()}.tmp`);
  const file = await open(staged, "wx", mode);
  const remove = (): void => {
    rmSync(staged, { force: true });
  };
  // The file is removed on the signal itself, since the process may end before the work unwinds.
  signal.addEventListener("abort", remove);
  return {
    ...sinkOf(file),
    async complete() {
      await file.close();
      await rename(staged, path);
    },
    async discard() {
      await file.close();
      remove();
    },
  };
}

async function refuseToReplaceInput(path: string, target: Stats, inputs: Inputs): Promise<void> {
  for (const input of typeof inputs === "function" ? await inputs() : inputs) {
    const source = await statIfThere(localPathOf(input));
    if (source?.dev === target.dev && source.ino === target.ino) {
      throw new UsageError(`The output "${path}" is also the input. Give -o another name.`);
    }
  }
  // TsFiles that are named inside SQL or found in a directory are not in the list.
  if (await isTsFile(path)) {
    throw new UsageError(`The output would replace the TsFile "${path}". Give -o another name.`);
  }
  if ([path, await realpath(path)].some((name) => DATA_FILE_NAME.test(name))) {
    throw new UsageError(
      `The output would replace "${path}", which is named as a TsFile or its deletions are. ` +
        "Give -o another name.",
    );
  }
}

function localPathOf(input: string): string {
  try {
    return /^file:/i.test(input) ? fileURLToPath(input) : input;
  } catch {
    // An invalid URL is left for the read to report.
    return input;
  }
}

async function isTsFile(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(TSFILE_MAGIC.length + 1));
    // The version follows the magic: a small byte, or a digit in old files.
    const version = buffer[TSFILE_MAGIC.length];
    const hasVersion = version < 9 || version === 0x30 || version === 0x76;
    return buffer.toString("latin1").startsWith(TSFILE_MAGIC) && hasVersion;
  } finally {
    await file.close();
  }
}

function statIfThere(path: string): Promise<Stats | undefined> {
  return stat(path).catch(() => undefined);
}
