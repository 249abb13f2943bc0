// Takes a job's files to another thread or machine.

import { Zone } from "../../base/time/zone.js";
import { fileChanged, FileVersions, hashOf } from "../../storage/stamps.js";
import { type FileReference, reopenFile } from "../files/reference.js";
import type { Settings } from "../read-settings.js";
import { type OpenFile, OpenFiles } from "../table/open-files.js";
import { Selection } from "../table/selection.js";
import type { TableFile } from "../table/table-file.js";
import { tableModelFile } from "../table/table-model.js";
import { treeModelFile } from "../table/tree-model.js";
import type { Hooks, Job } from "./task.js";
import { TaskRunner } from "./task-runner.js";

/** The end of a file has its index, and in all but the widest, the statistics of some series. */
const FINGERPRINT_BYTES = 32 * 1024;

export interface JobFile extends FileReference {
  /** Set for another machine, whose own copy of the file has another stamp. */
  readonly fingerprint?: string;
}

/** By their positions in the table. */
export type JobFiles = Readonly<Record<number, JobFile | undefined>>;

/** Stands for a file's size, its end and its deletions. */
export async function fingerprintOf({ data, file: { input } }: OpenFile): Promise<string> {
  const start = Math.max(0, input.size - FINGERPRINT_BYTES);
  const end = (await input.read(start, input.size)).slice(start, input.size);
  const mods = await data.readMods();
  return [input.size, hashOf(end), ...mods.map(({ bytes }) => hashOf(bytes))].join();
}

/** Opens each file when a task first needs it, in the version that the job was planned on. */
export function reopenJob(
  job: Job,
  files: JobFiles,
  hooks: Pick<Hooks, "signal" | "warn">,
): { runner: TaskRunner; openFiles: OpenFiles } {
  const settings: Settings = {
    ...job.settings,
    ...hooks,
    timeZone: new Zone(job.settings.timeZone),
    versions: new FileVersions(),
    onProgress: undefined,
    pathGuard: undefined,
    rangeIn: undefined,
  };
  const openFiles = new OpenFiles(settings);
  const selection = new Selection(settings);

  async function open(reference: JobFile | undefined): Promise<TableFile> {
    if (!reference) throw new Error("A task names a file that its job does not have.");
    const { name, fingerprint } = reference;
    const mayBeCopy = fingerprint !== undefined;
    const file = await openFiles.open(reopenFile(reference, { ...settings, mayBeCopy }));
    if (!file || (mayBeCopy && fingerprint !== (await fingerprintOf(file))))
      throw fileChanged(name);
    return job.layout.form === "table"
      ? tableModelFile(file, job.layout, selection)
      : treeModelFile(file, selection);
  }

  const opened: Promise<TableFile>[] = [];
  const fileAt = (position: number): Promise<TableFile> =>
    (opened[position] ??= open(files[position]));
  return { runner: new TaskRunner(job, settings, openFiles, fileAt), openFiles };
}
