import {
  inferSchema,
  type ReadOptions,
  type TimePrecision,
  TsFileError,
  type WriteOptions,
  type WriteSummary,
} from "@tsfile-js/core";
import { isText, valueTypeOf, PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import { TICK_UNITS } from "@tsfile-js/core/internal/time";
import {
  resolveWriteOptions,
  settingsForParts,
  TextClashError,
  type WriteSettings,
  writeToDestination,
} from "@tsfile-js/core/internal/write";
import { DataType, type Field, type Schema } from "apache-arrow";
import type { FileSink, Result } from "../sink.js";
import { unitIn } from "../../plan/stored-time.js";

/** This is more than the writer samples to guess tags, so that it knows that more rows follow. */
const SAMPLE_ROWS = 1_200_000;

const RETAGGING =
  "To change its tags, read the directory and write it over itself, with the mode overwrite or " +
  "INSERT OVERWRITE, and with `tags` naming all the columns that tell devices apart.";

/** Beyond this many, parts that only keep rows apart make a directory too slow to read. */
const MOST_SPLIT_PARTS = 1000;

/** `usualTags` apply only if neither the options nor the files already there determine the tags. */
export function tsFileSink(
  options: WriteOptions,
  usualTags?: readonly string[],
): FileSink<WriteSummary> {
  const given = resolveWriteOptions(options);
  let settings = given.tags || !usualTags ? given : withTags(given, usualTags);
  let fresh = settings;
  /** Text columns that tell rows apart, but cannot become tags since older files have them. */
  let splitBy: readonly string[] = [];
  let splitParts = 0;
  let inheritsTags = false;
  let directoryName: string | undefined;
  let existing: Schema | undefined;
  const { headers, timeout, webhdfsPort, signal, table } = options;
  const reading: ReadOptions = {
    ...{ headers, timeout, webhdfsPort, signal, emptyColumns: false },
    onWarning: () => undefined,
  };

  return {
    extensions: [".tsfile"],

    async prepare(directory, partitionBy, result) {
      directoryName = directory.name;
      settings = fresh;
      splitParts = 0;
      if (directory.isAppending) {
        existing = await inferSchema(directory.sources[0], reading).catch(unlessEmpty(table));
      }
      const name = existing?.metadata.get("tsfile.table");
      const isSameTable = name !== undefined && name === (table?.toLowerCase() ?? name);
      if (existing && isSameTable && (settings.form ?? "table") === "table") {
        checkNamedTags(given.tags ?? [], existing, directory.name);
        inheritsTags = !given.tags;
        const table = { ...given, form: "table", table: name } as const;
        settings = inheritsTags ? withTags(table, namesIn(existing, "TAG")) : table;
      }
      settings = await inUnitOf(existing, settings, result);
      if (!result.distribute && partitionBy.length === 0) return;
      const rows = result.distribute ? await sampleOf(result, settings) : result;
      settings = await settingsForParts(rows.batches([]), partitionBy, settings);
    },

    spec() {
      const plain = { ...settings, signal: undefined, onProgress: undefined, warn: undefined };
      return { format: "tsfile", settings: plain, name: directoryName };
    },

    warn({ code, message }) {
      settings.warn(code, message);
    },

    async write(batches, destination) {
      if (splitBy.length > 0 && ++splitParts > MOST_SPLIT_PARTS) {
        throw new TsFileError(
          "INVALID_DATA",
          `Rows of one time differ in ${splitBy.join(", ")}, which ${directoryName} does not have ` +
            `among its tags, so nothing was written. ${RETAGGING}`,
        );
      }
      return tsFileWriter(settings, directoryName).write(batches, destination);
    },

    recover(error) {
      if (!(error instanceof TextClashError)) throw error;
      const known = [...splitBy, ...(fresh.tags ?? [])];
      if (error.columns.every((name) => known.includes(name))) throw error;
      if (inheritsTags) splitBy = [...splitBy, ...error.columns];
      else if (fresh.tags) fresh = withTags(fresh, [...fresh.tags, ...error.columns]);
      else throw error;
      return splitBy;
    },

    // A part that conflicts with the others would make the whole directory unreadable.
    async check(directory, summaries) {
      if (!existing || summaries.length === 0) return;
      const [{ form, table }] = summaries;
      if ((form === "table") !== existing.metadata.has("tsfile.table")) {
        const kind = form === "table" ? "tree data, not a table" : "a table, not tree data";
        const message = `${directory.sources[0]} holds ${kind}. Set \`form\`, or write elsewhere.`;
        throw new TsFileError("SCHEMA_CONFLICT", message);
      }
      await inferSchema(directory.sources, { ...reading, form, table });
      if (splitBy.length === 0) return;
      settings.warn(
        "ROWS_KEPT_APART",
        `Rows of one time differ in ${splitBy.join(", ")}, which ${directory.name} does not have ` +
          `among its tags. They are all kept, in ${summaries.length} parts, but a read that ` +
          `merges files takes them for one row. ${RETAGGING}`,
      );
    },
  };
}

/** Tags that the user has not named for this write do not permit it to merge rows. */
function withTags(settings: WriteSettings, tags: readonly string[]): WriteSettings {
  return { ...settings, form: "table", tags, tagOrigin: "guess" };
}

/** Parts that are added take the unit of the others, unless an option or their numbers say another. */
async function inUnitOf(
  existing: Schema | undefined,
  settings: WriteSettings,
  result: Result,
): Promise<WriteSettings> {
  const timePrecision = existing && knownUnitOf(existing);
  if (!timePrecision || settings.isUnitKnown) return settings;
  const { fields } = await result.schema();
  const hasOwnUnit = fields.some(({ metadata }) => metadata.has(PRECISION_KEY));
  return hasOwnUnit ? settings : { ...settings, timePrecision, isUnitKnown: true };
}

/** A column that is a tag in one part and a field in another makes a directory unreadable. */
function checkNamedTags(tags: readonly string[], existing: Schema, directory: string): void {
  const fields = namesIn(existing, "FIELD");
  const clash = tags.find((name) => fields.includes(name.toLowerCase()));
  if (clash === undefined) return;
  const message = `${clash} is a field in the files of ${directory}, and no tag. ${RETAGGING}`;
  throw new TsFileError("SCHEMA_CONFLICT", message);
}

/** The unit of the table's times, unless it is only assumed to be milliseconds. */
export function knownUnitOf({ fields }: Schema): TimePrecision | undefined {
  const time = fields.find(({ metadata }) => metadata.get("category") === "TIME");
  const type: unknown = time?.type;
  const unit = DataType.isTimestamp(type) ? TICK_UNITS[type.unit] : undefined;
  if (unit === "us" || unit === "ns") return unit;
  return time?.metadata.has(PRECISION_KEY) ? unitIn(time.metadata) : undefined;
}

export function namesIn({ fields }: Schema, category: string): string[] {
  return fields
    .filter(({ metadata }) => metadata.get("category") === category)
    .map(({ name }) => name);
}

/** Writes with settings that are final. A table without a name gets that of the directory. */
export function tsFileWriter(
  settings: WriteSettings,
  directoryName: string | undefined,
): Pick<FileSink<WriteSummary>, "write"> {
  return {
    write(batches, destination) {
      const fileName = directoryName ?? destination.fileName;
      return writeToDestination(batches, { ...destination, fileName }, settings);
    },
  };
}

/** Rows are sampled only if tags must be guessed, since a cluster computes every row asked for. */
async function sampleOf(result: Result, { tags }: WriteSettings): Promise<Result> {
  const { fields } = await result.schema();
  const hasTags = fields.some(({ metadata }) => metadata.get("category") === "TAG");
  const mayBeTag = (field: Field): boolean =>
    isText(valueTypeOf(field)) && !(hasTags && field.metadata.has("category"));
  return result.limit(!tags && fields.some(mayBeTag) ? SAMPLE_ROWS : 0);
}

/** A directory may have no TsFile yet, or several tables of which the user has named one. */
function unlessEmpty(table: string | undefined): (error: unknown) => undefined {
  return (error) => {
    const code = error instanceof TsFileError ? error.code : undefined;
    if (code === "NOT_FOUND" || (code === "UNKNOWN_TABLE" && table !== undefined)) return undefined;
    throw error;
  };
}

/** Devices are counted once for each file that has them. */
export function totalOf(summaries: readonly WriteSummary[]): WriteSummary | undefined {
  if (summaries.length === 0) return undefined;
  return summaries.reduce((total, part) => ({
    ...total,
    rows: total.rows + part.rows,
    devices: total.devices + part.devices,
    points: total.points + part.points,
    replaced: total.replaced + part.replaced,
    byteLength: total.byteLength + part.byteLength,
  }));
}
