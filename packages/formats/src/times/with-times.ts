// Applies the time options to a file whose columns already have types.
import { TsFileError, type TimePrecision } from "@tsfile-js/core";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { NANOS_PER_UNIT } from "@tsfile-js/core/internal/time";
import { findTime } from "@tsfile-js/core/internal/write";
import { type Data, DataType, Field, Schema, TimeUnit, Type } from "apache-arrow";
import { cellReader, type CellStyle } from "../cells/cells.js";
import { toData } from "../cells/plain-values.js";
import type { InputOptions, InputTable } from "../input-table.js";
import { finer, precisionOf } from "./calendar-survey.js";
import { TimeColumns } from "./time-columns.js";

const BARE: CellStyle = {
  null: "",
  text: (text) => text.trim(),
  // A timestamp that is read here has no zone of its own.
  word: (word) => word.replace(/Z$/, ""),
  nested: (json) => json,
};

export async function withTimes(
  table: InputTable,
  file: string,
  options: InputOptions,
): Promise<InputTable> {
  const times = new TimeColumns(file, options);
  if (!times.isWanted && options.timeZone === undefined) return table;
  const { fields } = table.schema;
  const index = findTime(
    fields.map(({ name }) => name),
    options.time,
  );
  const timed = needsReading(fields[index], options) ? await reread(table, index, times) : table;
  if (!options.needsTime || options.timePrecision) return timed;
  return { ...timed, timePrecision: await findPrecision(timed) };
}

function needsReading(field: Field, { timeFormat, timeZone }: InputOptions): boolean {
  const own = field.type as DataType;
  const type = DataType.isDictionary(own) ? (own.dictionary as DataType) : own;
  if (DataType.isTimestamp(type)) return !type.timezone && timeZone !== undefined;
  if (type.typeId === Type.Date) return timeZone !== undefined;
  // Whole numbers are a TsFile's own times, unless the user says otherwise.
  return type.typeId !== Type.Int || timeFormat !== undefined;
}

/** Parses the time column with the code for text files. A row's number serves as its line. */
async function reread(table: InputTable, index: number, times: TimeColumns): Promise<InputTable> {
  const { name, nullable } = table.schema.fields[index];
  let row = 0;
  for await (const { data } of table.batches()) {
    for (const text of textsOf(data.children[index])) {
      byRow(() => {
        times.observe(name, text, ++row);
      });
    }
  }
  const { type, parse } = byRow(() => times.finish(name, [], false)) ?? {};
  if (!type || !parse) return table;

  const fields = table.schema.fields.with(index, new Field(name, type, nullable));
  const schema = new Schema(fields, table.schema.metadata);
  return {
    schema,
    choices: times.choices,
    async *batches() {
      let row = 0;
      for await (const { data } of table.batches()) {
        const values = byRow(() =>
          textsOf(data.children[index]).map((text) => (row++, text ? parse(text, row) : null)),
        );
        yield batchOf(schema, data.children.with(index, toData(type, values)), data.length);
      }
    },
  };
}

function textsOf(data: Data): string[] {
  const read = cellReader(data, BARE);
  return Array.from({ length: data.length }, (_, row) => read(row));
}

function byRow<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TsFileError)) throw error;
    throw new TsFileError(error.code, error.message.replace(/\bline (?=\d)/g, "row "));
  }
}

/** pandas stores nanoseconds whether or not the times have them, so the values decide. */
async function findPrecision(table: InputTable): Promise<TimePrecision> {
  const fine = table.schema.fields.flatMap(({ type }, index) =>
    DataType.isTimestamp(type) && type.unit > TimeUnit.MILLISECOND
      ? [{ index, nanos: Number(NANOS_PER_UNIT[type.unit]) }]
      : [],
  );
  let precision: TimePrecision = "ms";
  if (fine.length === 0) return precision;
  for await (const batch of table.batches()) {
    for (const { index, nanos } of fine) {
      const data = batch.data.children[index];
      const values = data.values as BigInt64Array;
      for (let row = 0; row < data.length; row++) {
        if (!data.getValid(row)) continue;
        precision = finer(precision, precisionOf(Number(values[row] % 1_000_000n) * nanos));
      }
    }
  }
  return precision;
}
