import { type DataType, type Field, type Schema, Type } from "apache-arrow";
import { TsFileError } from "@tsfile-js/core";
import { isText, valueTypeOf, wrongType } from "@tsfile-js/core/internal/arrow";
import { suggest } from "@tsfile-js/core/internal/text";
import { canCountTime } from "./time-reader.js";
import { holdsTimes, isTemporal } from "./times.js";

export interface RoleNames {
  /** The column of times. By default it is found by its metadata, name or type. */
  time?: string;
  /** The columns of numbers. Default: all that are not the time or a tag. */
  values?: string | readonly string[];
  /** The columns that tell series apart. Default: the tags, and text that is no measurement. */
  series?: string | readonly string[];
}

/** Positions in the schema. */
export interface Roles {
  readonly time: number;
  readonly values: readonly number[];
  readonly labels: readonly number[];
}

type ArrowField = Field<DataType>;

const TIME_NAME = /^(time|timestamp|ts)$/i;
const NUMBERS = new Set([Type.Int, Type.Float, Type.Decimal, Type.Bool]);

/** Which columns of a table are the time, the values and the labels of its series. */
export function chooseRoles(schema: Schema, names: RoleNames = {}): Roles {
  const fields = schema.fields as ArrowField[];
  const time = names.time === undefined ? findTime(fields) : positionOf(names.time, fields, "time");
  if (!canBeTime(fields[time])) {
    throw wrongType(fields[time], "which holds no times. Cast it to a timestamp");
  }

  const named = (option: "values" | "series"): number[] | undefined =>
    names[option] === undefined
      ? undefined
      : [names[option]].flat().map((name) => positionOf(name, fields, option));
  const others = [...fields.keys()].filter((index) => index !== time);
  const chosen = named("values");
  const labels =
    named("series") ?? others.filter((index) => isLabel(fields[index]) && !chosen?.includes(index));
  const values =
    chosen ?? others.filter((index) => isMeasure(fields[index]) && !labels.includes(index));

  const wrong = values.find((index) => !NUMBERS.has(fields[index].type.typeId));
  if (wrong !== undefined) throw wrongType(fields[wrong], "but only numbers can be drawn. Cast it");
  if (values.length === 0) {
    const message = `There is no column of numbers to draw. The columns are ${listOf(fields)}.`;
    throw new TsFileError("INVALID_DATA", message);
  }
  return { time, values, labels };
}

/** The field that holds the times, which in Spark's `window` is its start. */
export function timeFieldOf(field: ArrowField): ArrowField {
  return isWindow(field) ? (field.type.children[0] as ArrowField) : field;
}

function findTime(fields: readonly ArrowField[]): number {
  const tests: ((field: ArrowField) => boolean)[] = [
    (field) => field.metadata.get("category") === "TIME",
    (field) => TIME_NAME.test(field.name),
    isWindow,
    holdsTimes,
  ];
  const found = tests.map((test) => fields.findIndex(test)).find((index) => index >= 0);
  if (found !== undefined) return found;
  throw new TsFileError(
    "UNKNOWN_COLUMN",
    `There is no column of times among ${listOf(fields)}. Select one, and name it time.`,
  );
}

function isWindow({ type }: ArrowField): boolean {
  const start =
    type.typeId === Type.Struct ? (type.children.at(0) as ArrowField | undefined) : undefined;
  return start?.name === "start" && isTemporal(start);
}

function canBeTime(field: ArrowField): boolean {
  return canCountTime(field) || isTemporal(timeFieldOf(field));
}

function isLabel(field: ArrowField): boolean {
  const category = field.metadata.get("category");
  if (category === "TAG" || category === "PARTITION") return true;
  return category !== "FIELD" && isText(valueTypeOf(field));
}

function isMeasure(field: ArrowField): boolean {
  return NUMBERS.has(field.type.typeId) && !holdsTimes(field);
}

function positionOf(name: string, fields: readonly ArrowField[], option: string): number {
  const names = fields.map((field) => field.name);
  if (names.includes(name)) return names.indexOf(name);
  const problem = `There is no column ${JSON.stringify(name)} for \`${option}\`.`;
  throw new TsFileError("UNKNOWN_COLUMN", `${problem} ${suggest(name, names)}`);
}

function listOf(fields: readonly ArrowField[]): string {
  const listed = fields.slice(0, 10).map(({ name }) => JSON.stringify(name));
  return listed.join(", ") + (fields.length > listed.length ? " and more" : "");
}
