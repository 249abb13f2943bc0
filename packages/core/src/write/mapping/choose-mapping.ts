// The first step of a write: decides on the form, the time column and the tags from the first rows.
import type { Schema } from "apache-arrow";
import { TsFileError } from "../../base/errors.js";
import { invalidOption } from "../../base/options/checks.js";
import { splitPath } from "../../base/text/path.js";
import {
  addBytes,
  type BatchSlice,
  slicesOf,
  type WriteData,
} from "../../columns/arrow/from-batches.js";
import { isText, valueTypeOf } from "../../columns/arrow/from-schema.js";
import type { TableForm } from "../../read/read-options.js";
import type { TagOrigin, WriteSettings } from "../write-settings.js";
import { type ColumnMapping, findColumn, findTime, namesOf, positionOf } from "./column-mapping.js";
import { guessTags, type Sample } from "./guess-tags.js";
import { declaredTags, tableMapping } from "./table-mapping.js";
import { DEVICE_COLUMNS, TreeMapper } from "./tree-mapping.js";

export interface ChosenMapping {
  readonly mapping: ColumnMapping;
  readonly tagOrigin: TagOrigin;
  /** The slices that were read in order to decide. They still have to be written. */
  readonly taken: BatchSlice[];
}

const MOST_SAMPLE_ROWS = 2 ** 20;

export async function chooseMapping(
  slices: AsyncIterator<BatchSlice>,
  fileName: string | undefined,
  settings: WriteSettings,
): Promise<ChosenMapping> {
  const taken = [(await slices.next()).value as BatchSlice];
  const [{ schema }] = taken;
  const time = findTime(namesOf(schema), settings.time);
  const form = settings.form ?? formOf(schema, time);

  let mapping: ColumnMapping;
  let { tagOrigin } = settings;
  if (form === "table") {
    const { tags, areGuessed } = await chooseTags(slices, taken, time, [], settings);
    if (areGuessed) tagOrigin = "guess";
    mapping = tableMapping(
      schema,
      time,
      tags,
      settings.table ?? tableNameOf(fileName, schema),
      settings,
    );
  } else {
    mapping = new TreeMapper(schema, time, settings).mapping(form);
  }
  if (mapping.fields.length === 0) {
    const message = "The data has times but no values. Add a column that is not a tag or a device.";
    throw new TsFileError("INVALID_DATA", message);
  }
  return { mapping, tagOrigin, taken };
}

/**
 * The settings with which several files of the same data get the same form and tags. Each file is
 * to hold one value of the `partitions` columns, and not the columns themselves.
 */
export async function settingsForParts(
  data: WriteData,
  partitions: readonly string[],
  settings: WriteSettings,
): Promise<WriteSettings> {
  const slices = slicesOf(data, settings.bufferBytes / 16);
  try {
    const taken = [(await slices.next()).value as BatchSlice];
    const [{ schema }] = taken;
    const names = namesOf(schema);
    const given = partitions.map((name) => findColumn(names, name, "partitionBy"));
    const time = findTime(names, settings.time);
    const form = settings.form ?? formOf(schema, time, given);
    const needed = [names[time], ...(form === "table" ? [] : Object.values(DEVICE_COLUMNS))];
    const clash = given.map((index) => names[index]).find((name) => positionOf(needed, name) >= 0);
    if (clash !== undefined) {
      throw invalidOption(
        `Each file needs ${clash}. For \`partitionBy\`, copy it to a new column.`,
      );
    }
    if (form !== "table") return { ...settings, form, time: names[time] };

    const { tags: all, areGuessed } = await chooseTags(slices, taken, time, given, settings);
    const tags = all.filter((index) => !given.includes(index)).map((index) => names[index]);
    const tagOrigin = areGuessed ? "guess" : settings.tagOrigin;
    return { ...settings, form, time: names[time], tags, tagOrigin };
  } finally {
    await slices.return(undefined);
  }
}

async function chooseTags(
  slices: AsyncIterator<BatchSlice>,
  taken: BatchSlice[],
  time: number,
  partitions: readonly number[],
  settings: WriteSettings,
): Promise<{ tags: number[]; areGuessed: boolean }> {
  const { fields } = taken[0].schema;
  const declared = declaredTags(taken[0].schema, time, settings);
  // Even if the metadata names tags, a text column that a query has computed may be another.
  const candidates = [...fields.keys()].filter(
    (index) =>
      index !== time &&
      !partitions.includes(index) &&
      isText(valueTypeOf(fields[index])) &&
      !(declared && fields[index].metadata.has("category")),
  );
  if (settings.tags || candidates.length === 0)
    return { tags: declared ?? [], areGuessed: !declared };

  const sample = await takeSample(slices, taken, settings);
  if (!declared) return { tags: guessTags(sample, time, candidates, partitions), areGuessed: true };
  const more = guessTags({ ...sample, isEverything: true }, time, candidates, [
    ...declared,
    ...partitions,
  ]);
  return { tags: [...declared, ...more], areGuessed: false };
}

function formOf(schema: Schema, time: number, leftOut: readonly number[] = []): TableForm {
  // A table that was read stays one, whatever its columns are called.
  if (schema.metadata.get("tsfile.form") === "table") return "table";
  const others = namesOf(schema).filter((_, index) => index !== time);
  if (positionOf(others, DEVICE_COLUMNS.narrow) >= 0) return "narrow";
  if (positionOf(others, DEVICE_COLUMNS["delta-object"]) >= 0) return "delta-object";
  const isWide = namesOf(schema).every(
    (name, index) => index === time || leftOut.includes(index) || isSeriesPath(name),
  );
  return isWide ? "wide" : "table";
}

/** A dot that ends an abbreviation, as in `max. load`, makes no path. */
function isSeriesPath(name: string): boolean {
  const nodes = splitPath(name);
  return nodes.length > 1 && nodes.every((node) => node !== "" && node === node.trim());
}

function tableNameOf(fileName: string | undefined, schema: Schema): string {
  return fileName?.replace(/(?<=.)\.[^.]*$/, "") ?? schema.metadata.get("tsfile.table") ?? "data";
}

/** Reads slices into `taken` until they would fill the row buffer, or the data ends. */
async function takeSample(
  slices: AsyncIterator<BatchSlice>,
  taken: BatchSlice[],
  { bufferBytes, timePrecision: precision }: WriteSettings,
): Promise<Sample> {
  let bytes = 0;
  for (;;) {
    const { columns, firstRow } = taken[taken.length - 1];
    bytes = columns.reduce(addBytes, bytes);
    const isFull = bytes > bufferBytes || firstRow > MOST_SAMPLE_ROWS;
    const next = isFull ? undefined : await slices.next();
    if (!next || next.done) return { slices: taken, isEverything: !isFull, precision };
    taken.push(next.value);
  }
}
