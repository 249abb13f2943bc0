import { TsFileError, type TsFileErrorCode } from "../../base/errors.js";
import type { Source } from "../../storage/byte-source.js";
import type { Dataset } from "../files/dataset.js";
import { listFiles } from "../files/list-files.js";
import type { Settings } from "../read-settings.js";
import { chooseForm, chooseTable, type Contents } from "./choose-form.js";
import { chooseFolders, type Demand, settlesColumns } from "./chosen-folders.js";
import { type ColumnFinder, columnFinder, type Layout, withPartitions } from "./layout.js";
import { OpenFiles } from "./open-files.js";
import { Pacer } from "./pacer.js";
import { Selection } from "./selection.js";
import type { TableFile } from "./table-file.js";
import { openTableModel, tablesOf } from "./table-model.js";
import { openTreeModel } from "./tree-model.js";
import { checkAssumedUnit, usesDates, withUnitOf } from "./time-unit.js";

/** A table whose schema is known. Every scan and aggregate of a query starts from this handle. */
export interface OpenTable {
  /** The source as the user gave it, for messages. */
  readonly name: string;
  readonly layout: Layout;
  readonly columnOf: ColumnFinder;
  readonly files: readonly TableFile[];
  /** Whether a device's rows from all files become one sequence. */
  readonly merges: boolean;
  /** The options that it was opened with. */
  readonly settings: Settings;
  /** Counts the bytes that are read. Its `close` closes the table. */
  readonly openFiles: OpenFiles;
  /** Warns of the patterns in `devices` that have matched none. */
  readonly onAllListed?: (() => void) | undefined;
}

const NOTHING_MORE: Demand = { columns: [], filters: [] };

/** Reads as much metadata as the schema needs. */
export async function openTable(source: Source, settings: Settings): Promise<OpenTable> {
  return openListed(await listFiles(source, settings), settings);
}

export async function openListed(dataset: Dataset, settings: Settings): Promise<OpenTable> {
  const folders = settings.columns && (await openFolders(dataset, settings, NOTHING_MORE));
  return folders ?? openDataset(dataset, settings);
}

/**
 * The table of only the `key=value` folders that a query and the settings' filter let through.
 * Undefined if the other folders could change the answer.
 */
export async function openFolders(
  dataset: Dataset,
  settings: Settings,
  query: Demand,
): Promise<OpenTable | undefined> {
  const { columns = [], filter } = settings;
  const demand: Demand = {
    columns: [...query.columns, ...columns],
    filters: filter ? [...query.filters, filter] : query.filters,
  };
  const chosen = chooseFolders(dataset, settings, demand);
  if (!chosen) return undefined;
  // A wide column that these files never wrote may have any type in the others.
  const table = await openDataset(chosen, { ...settings, emptyColumns: false }).catch(
    unlessLacking,
  );
  if (!table || settlesColumns(table.layout, table.files, demand)) return table;
  table.openFiles.close();
  return undefined;
}

/** The other folders may have the table or the tree data that the options ask for. */
function unlessLacking(error: unknown): undefined {
  const codes: TsFileErrorCode[] = ["NOT_FOUND", "UNKNOWN_TABLE", "INVALID_OPTION"];
  if (error instanceof TsFileError && codes.includes(error.code)) return undefined;
  throw error;
}

async function openDataset(dataset: Dataset, settings: Settings): Promise<OpenTable> {
  const openFiles = new OpenFiles(settings);
  try {
    return await tableOf(dataset, settings, openFiles);
  } catch (error) {
    openFiles.close();
    throw error;
  }
}

async function tableOf(
  dataset: Dataset,
  given: Settings,
  openFiles: OpenFiles,
): Promise<OpenTable> {
  const { name } = dataset;
  const pacer = new Pacer(given, openFiles);
  const opened = await openFiles.openAll(dataset, pacer);
  const settings = withUnitOf(opened, given);
  const tables = tablesOf(opened, settings.table);
  const hasTreeDevices = opened.some(({ file }) => file.hasTreeDevices);
  const contents: Contents = { name, tables: [...tables.keys()], hasTreeDevices };
  const form = chooseForm(contents, settings);
  if (form !== "table" && settings.form === undefined && tables.size > 0) {
    settings.warn(
      "TABLES_NOT_READ",
      `${name} holds tables beside its tree data: ${contents.tables.join(", ")}. ` +
        "Read one with `table`.",
    );
  }

  const selection = new Selection(settings);
  const model =
    form === "table"
      ? openTableModel(name, tables.get(chooseTable(contents, settings)) ?? [], selection)
      : await openTreeModel(name, opened, form, settings, selection, pacer);
  const layout = withPartitions(model.layout, dataset);
  if (usesDates(layout, settings)) await checkAssumedUnit({ layout, files: model.files, settings });
  return {
    name,
    layout,
    columnOf: columnFinder(layout, name, settings.warn),
    files: model.files,
    // A series' extremes in a bucket are those of all files together.
    merges: settings.merge ?? (dataset.isIoTDB || settings.downsample !== undefined),
    settings,
    openFiles,
    onAllListed() {
      // The tree model has listed its devices by now, and has warned.
      if (form === "table") selection.devices.warnOfUnmatched(name);
    },
  };
}
