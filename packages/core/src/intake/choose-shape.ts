import type { Schema } from "apache-arrow";
import { TsFileError } from "../errors.js";
import { splitPath } from "../format/path.js";
import type { TableForm } from "../options/read-options.js";
import type { WriteSettings } from "../options/write-settings.js";
import { guessTags, type Sample } from "./guess-tags.js";
import { addBytes, type Piece } from "./pieces.js";
import { findTime, namesOf, positionOf, type Shape } from "./shape.js";
import { declaredTags, tableShape } from "./table-shape.js";
import { DEVICE_COLUMNS, TreeShaper } from "./tree-shape.js";

export interface ChosenShape {
  readonly shape: Shape;
  readonly hasGuessedTags: boolean;
  /** The pieces that were taken to decide. */
  readonly taken: Piece[];
}

const MOST_SAMPLE_ROWS = 2 ** 20;

export async function chooseShape(
  pieces: AsyncIterator<Piece>,
  fileName: string | undefined,
  settings: WriteSettings,
): Promise<ChosenShape> {
  const taken = [(await pieces.next()).value as Piece];
  const [{ schema }] = taken;
  const time = findTime(namesOf(schema), settings.time);
  const form = settings.form ?? formOf(schema, time);

  let shape: Shape;
  let hasGuessedTags = false;
  if (form === "table") {
    const declared = declaredTags(schema, time, settings);
    hasGuessedTags = declared === undefined;
    const tags = declared ?? guessTags(await takeSample(pieces, taken, settings), time);
    shape = tableShape(
      schema,
      time,
      tags,
      settings.table ?? tableNameOf(fileName, schema),
      settings,
    );
  } else {
    shape = new TreeShaper(schema, time, settings).shape(form);
  }
  if (shape.fields.length === 0) {
    const message = "The data has times but no values. Add a column that is not a tag or a device.";
    throw new TsFileError("INVALID_DATA", message);
  }
  return { shape, hasGuessedTags, taken };
}

export function formOf(schema: Schema, time: number): TableForm {
  // A table that was read stays one, whatever its columns are called.
  if (schema.metadata.get("tsfile.form") === "table") return "table";
  const others = namesOf(schema).toSpliced(time, 1);
  if (positionOf(others, DEVICE_COLUMNS.narrow) >= 0) return "narrow";
  if (positionOf(others, DEVICE_COLUMNS["delta-object"]) >= 0) return "delta-object";
  return others.every(isSeriesPath) ? "wide" : "table";
}

/** A dot that ends an abbreviation, as in `max. load`, makes no path. */
function isSeriesPath(name: string): boolean {
  const nodes = splitPath(name);
  return nodes.length > 1 && nodes.every((node) => node !== "" && node === node.trim());
}

function tableNameOf(fileName: string | undefined, schema: Schema): string {
  return fileName?.replace(/(?<=.)\.[^.]*$/, "") ?? schema.metadata.get("tsfile.table") ?? "data";
}

/** Adds to `taken` until it fills a buffer. */
export async function takeSample(
  pieces: AsyncIterator<Piece>,
  taken: Piece[],
  { bufferBytes, timePrecision: precision }: WriteSettings,
): Promise<Sample> {
  for (let [last] = taken, bytes = 0; ; taken.push(last)) {
    bytes = last.columns.reduce(addBytes, bytes);
    const isFull = bytes > bufferBytes || last.firstRow > MOST_SAMPLE_ROWS;
    const next = isFull ? undefined : await pieces.next();
    if (next?.done !== false) return { pieces: taken, isEverything: !isFull, precision };
    last = next.value;
  }
}
