import { TsFileError } from "../../base/errors.js";
import { mapInParallel } from "../../base/parallel.js";
import type { Source } from "../../storage/byte-source.js";
import { isVersion } from "../../storage/stamps.js";
import type { Dataset } from "../files/dataset.js";
import { listFiles } from "../files/list-files.js";
import type { Settings } from "../read-settings.js";
import { digestOf, fileKeys, fingerprintOf, type Part } from "../tasks/part.js";
import { chooseForm, chooseTable, type Contents } from "./choose-form.js";
import type { OpenFile, OpenFiles } from "./open-files.js";
import type { Pacer } from "./pacer.js";
import type { TableFiles } from "./table-file.js";
import { openTableModel, tablesOf } from "./table-model.js";
import { openTreeModel } from "./tree-model.js";

export interface OpenTable extends TableFiles {
  /** Whether a device's rows from all files become one sequence. */
  readonly merges: boolean;
  /** Set if only these of its subjects are read. */
  readonly subjects?: Part["subjects"];
}

/** Reads as much metadata as the schema needs. */
export async function openTable(
  source: Source,
  settings: Settings,
  openFiles: OpenFiles,
  pacer: Pacer,
): Promise<OpenTable> {
  const dataset = await listFiles(source, settings);
  const open = (some: Dataset): Promise<OpenTable> => openDataset(some, settings, openFiles, pacer);
  return settings.part ? openPart(dataset, settings.part, open) : open(dataset);
}

/** The other files are opened only if the part's own do not give all the table's columns. */
async function openPart(
  dataset: Dataset,
  part: Part,
  open: (dataset: Dataset) => Promise<OpenTable>,
): Promise<OpenTable> {
  const keys = fileKeys(dataset.files);
  const planned = new Map(
    part.files.map(([key, fingerprint, stamp]) => [key, { fingerprint, stamp }]),
  );
  const own = dataset.files.filter((file) => planned.has(keys.get(file) ?? ""));
  const fits = (table: OpenTable): boolean => digestOf(table.query.layout) === part.layout;
  // A failure that is not for want of the other files comes again with them.
  const alone = await open({ ...dataset, files: own }).catch(() => undefined);
  const table = alone && fits(alone) ? alone : await open(dataset);

  const keyOf = ({ data }: OpenFile): string => keys.get(data) ?? "";
  const files = table.files.filter((file) => planned.has(keyOf(file)));
  const fingerprints = await mapInParallel(files, fingerprintOf);
  const areSame = files.every((open, index) => {
    const { fingerprint, stamp } = planned.get(keyOf(open)) ?? {};
    const { source, size } = open.file.input;
    const version = { byteLength: size, stamp, mayBeCopy: true };
    return fingerprint === fingerprints[index] && isVersion(source, version);
  });
  if (fits(table) && files.length === planned.size && areSame) {
    return { ...table, files, subjects: part.subjects };
  }
  throw new TsFileError(
    "IO_ERROR",
    `${dataset.name} does not hold the files that the query was planned on. They were changed ` +
      "meanwhile, or this machine sees others there. Run the query again.",
  );
}

export async function openDataset(
  dataset: Dataset,
  settings: Settings,
  openFiles: OpenFiles,
  pacer: Pacer,
): Promise<OpenTable> {
  const files = await openFiles.openAll(dataset, pacer);
  const tables = tablesOf(files, settings.table);
  const contents: Contents = {
    name: dataset.name,
    tables: [...tables.keys()],
    hasTreeDevices: files.some(({ file }) => file.hasTreeDevices),
  };
  // A series' extremes in a bucket are those of all files together.
  const merges = settings.merge ?? (dataset.isIoTDB || settings.downsample !== undefined);

  const form = chooseForm(contents, settings);
  if (form === "table") {
    const holders = tables.get(chooseTable(contents, settings)) ?? [];
    return { ...openTableModel(dataset, holders, settings), merges };
  }
  if (settings.form === undefined && tables.size > 0) {
    settings.warn(
      "TABLES_NOT_READ",
      `${dataset.name} holds tables beside its tree data: ${contents.tables.join(", ")}. ` +
        "Read one with `table`.",
    );
  }
  return { ...(await openTreeModel(dataset, files, form, settings, pacer)), merges };
}
