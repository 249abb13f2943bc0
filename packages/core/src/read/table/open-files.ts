import { TsFileError } from "../../base/errors.js";
import { FILES_AT_ONCE, mapInParallel } from "../../base/parallel.js";
import type { ModsFile } from "../../storage/byte-source.js";
import { Input, type ReadContext } from "../../storage/input.js";
import type { OpenOptions, TsFile } from "../../tsfile/metadata/model.js";
import type { Deletions } from "../../tsfile/mods/deletions.js";
import { openTsFile } from "../../tsfile/open-tsfile.js";
import type { DataFile, Dataset } from "../files/dataset.js";
import type { Pacer } from "./pacer.js";

/** One of a dataset's files, with its footer read. */
export interface OpenFile {
  readonly data: DataFile;
  readonly file: TsFile;
  readonly deletions: Deletions | undefined;
}

/** The ends of files that are kept, so that a small remote file costs one request in all. */
const KEPT_TAIL_BYTES = 64 * 1024 * 1024;

/** The files that one read has opened. */
export class OpenFiles implements ReadContext {
  readonly signal: AbortSignal | undefined;
  bytesRead = 0;
  private readonly settings: OpenOptions;
  private readonly inputs = new Set<Input>();
  private keptBytes = 0;
  private users = 1;

  constructor(settings: OpenOptions & Pick<ReadContext, "signal">) {
    this.settings = settings;
    this.signal = settings.signal;
  }

  async openAll(dataset: Dataset, pacer: Pacer): Promise<OpenFile[]> {
    // Of several failures, that of the first file is told, whichever came first.
    const failures = new Map<DataFile, unknown>();
    const attempt = async (data: DataFile): Promise<OpenFile | undefined> => {
      if (pacer.isDue) await pacer.pause(0, 0);
      try {
        return failures.size > 0 ? undefined : await this.open(data);
      } catch (error) {
        failures.set(data, error);
        return undefined;
      }
    };
    const opened = await mapInParallel(dataset.files, attempt, FILES_AT_ONCE);
    for (const data of failures.size > 0 ? dataset.files : []) {
      if (failures.has(data)) throw failures.get(data);
    }
    const files = opened.filter((file) => file !== undefined);
    if (files.length === 0) throw noTsFiles(dataset);
    return files;
  }

  /** Undefined for a file in a directory that is no TsFile. */
  async open(data: DataFile): Promise<OpenFile | undefined> {
    const input = new Input(await data.open(), this);
    this.inputs.add(input);
    try {
      const file = await openTsFile(input, this.settings);
      this.keptBytes += input.tail?.bytes.length ?? 0;
      if (this.keptBytes > KEPT_TAIL_BYTES) input.tail = undefined;
      const mods = await data.readMods();
      return { data, file, deletions: mods.length > 0 ? await this.parse(mods, file) : undefined };
    } catch (error) {
      const isOther = error instanceof TsFileError && error.code === "NOT_A_TSFILE";
      if (data.isNamed || !isOther) throw error;
      if (data.name.endsWith(".tsfile")) this.settings.warn("FILE_SKIPPED", error.message);
      this.release(input);
      return undefined;
    } finally {
      if (this.users === 0) this.release(input);
    }
  }

  release(input: Input): void {
    if (this.inputs.delete(input)) input.close();
  }

  /** Lets go of all descriptors and connections, once every `reopen` has had its `close` too. */
  close(): void {
    if (--this.users === 0) for (const input of this.inputs) input.close();
  }

  /** Makes the files ready for more reads, without parsing anything again. */
  reopen(): void {
    if (this.users++ === 0) for (const input of this.inputs) input.source.reopen?.();
  }

  private async parse(
    mods: readonly ModsFile[],
    { version }: TsFile,
  ): Promise<Deletions | undefined> {
    const { readDeletions } = await import("../../tsfile/mods/read-deletions.js");
    return readDeletions(mods, this.settings.warn, version);
  }
}

export function noTsFiles({ name }: Dataset): TsFileError {
  return new TsFileError("NOT_FOUND", `None of the files in ${name} is a TsFile. Check the path.`);
}
