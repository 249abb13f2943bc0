// Text is read twice: once to find the types from every cell, and once to make the batches.
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { findColumn, findTime, positionOf } from "@tsfile-js/core/internal/write";
import { Field, type RecordBatch, Schema } from "apache-arrow";
import { type PlainValue, toData } from "../cells/plain-values.js";
import { badInput, type InputOptions, type InputTable } from "../input-table.js";
import { TimeColumns } from "../times/time-columns.js";
import { type ColumnReader, TEXT, TypeChooser } from "./choose-types.js";
import { ColumnSurvey } from "./column-survey.js";
import { MISSING, textOf, type TextRecord, type TextRows } from "./text-rows.js";

interface Survey {
  readonly columns: ColumnSurvey[];
  /** The position of the time column, or -1 if none is needed. */
  readonly time: number;
  /** Maps rows to lines: from `row` on, a row's line is its number plus `shift`. */
  readonly shifts: [row: number, shift: number][];
}

interface Chosen extends ColumnReader {
  readonly index: number;
}

/** These name devices, so `007` must not become 7. */
const DEVICE_COLUMNS = ["device_name", "delta_object"];

export async function openTextTable(rows: TextRows, options: InputOptions): Promise<InputTable> {
  const times = new TimeColumns(rows.name, options);
  const { columns, time, shifts } = await survey(rows, times, options);
  const { names } = rows;
  const texts = new Set([
    ...(options.textColumns ?? []).map((name) => findColumn(names, name, "textColumns")),
    ...(options.tags ?? []).map((name) => findColumn(names, name, "tags")),
    ...DEVICE_COLUMNS.map((name) => positionOf(names, name)),
  ]);
  const values = columns.filter((_, index) => index !== time && !texts.has(index));
  const isOurs = rows.names[0] === "time" && (rows.delimiter ?? ",") === ",";
  const calendars = values.flatMap((one) => (one.isMarkedAsText ? [] : (one.calendar ?? [])));
  const timeReader = times.finish(time < 0 ? undefined : names[time], calendars, isOurs);

  const types = new TypeChooser(rows, values, options);
  const chosen = columns.flatMap((column, index): Chosen[] => {
    const { calendar, values: count, isMarkedAsText } = column;
    if (index === time && timeReader) return [{ index, ...timeReader }];
    if (count === 0 && rows.unnamed?.has(index)) return [];
    if (texts.has(index)) return [{ index, ...TEXT }];
    const isCalendar = calendar && count > 0 && !isMarkedAsText;
    const reader = isCalendar
      ? times.readerOf(names[index], calendar)
      : types.choose(names[index], column);
    return [{ index, ...reader }];
  });

  const schema = new Schema(chosen.map(({ index, type }) => new Field(names[index], type, true)));
  return {
    schema,
    choices: [...rows.choices, ...times.choices, ...types.choices],
    timePrecision: times.precision,
    lineOf: (row) => row + (shifts.findLast(([start]) => start <= row)?.[1] ?? 0),
    async *batches() {
      let isEmpty = true;
      for await (const records of rows.read()) {
        if (records.length === 0) continue;
        isEmpty = false;
        yield toBatch(records, chosen, schema);
      }
      if (isEmpty) yield toBatch([], chosen, schema);
    },
  };
}

async function survey(rows: TextRows, times: TimeColumns, options: InputOptions): Promise<Survey> {
  const columns: ColumnSurvey[] = [];
  const shifts: Survey["shifts"] = [];
  const addColumns = (): void => {
    while (columns.length < rows.names.length) {
      columns.push(new ColumnSurvey(rows.delimiter === undefined));
    }
  };
  const locateTime = (): number => (times.isWanted ? findTime(rows.names, options.time) : -1);

  let time: number | undefined;
  let row = 0;
  for await (const records of rows.read()) {
    addColumns();
    for (const { line, cells } of records) {
      time ??= locateTime();
      if (line - row !== shifts.at(-1)?.[1]) shifts.push([row, line - row]);
      row++;
      for (let index = 0; index < cells.length; index++) {
        if (index !== time) columns[index].observe(cells[index], line);
      }
      if (time >= 0) times.observe(rows.names[time], textOf(cells[time] ?? "").trim(), line);
    }
  }
  addColumns();
  if (columns.length === 0) throw badInput(rows.name, 0, "it is empty.");
  return { columns, time: time ?? locateTime(), shifts };
}

function toBatch(
  records: readonly TextRecord[],
  columns: readonly Chosen[],
  schema: Schema,
): RecordBatch {
  const children = columns.map(({ index, type, parse }) => {
    const values = records.map(({ cells, line }): PlainValue => {
      const cell = cells.at(index) ?? null;
      if (cell === null) return null;
      if (!parse) return textOf(cell);
      const text = textOf(cell).trim();
      return MISSING.test(text) ? null : parse(text, line);
    });
    return toData(type, values);
  });
  return batchOf(schema, children, records.length);
}
