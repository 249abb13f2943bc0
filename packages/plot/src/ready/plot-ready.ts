import type { TimePrecision, Warning } from "@tsfile-js/core";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { printWarning } from "@tsfile-js/core/internal/errors";
import { type DataType, type Field, type RecordBatch, Schema, Table } from "apache-arrow";
import { converterOf } from "./convert.js";

export interface PlotReadyOptions {
  /** The unit of times that are integers, if the table does not say it. Default: `ms`. */
  timePrecision?: TimePrecision;
  /** Told once of each column that loses digits, or seems to count seconds. Default: `console.warn`. */
  onWarning?: (warning: Warning) => void;
}

/**
 * The table in the types that Observable Plot understands: times as millisecond timestamps, and
 * 64-bit integers and decimals as doubles. Other columns are not copied.
 */
export function plotReady(table: Table, options: PlotReadyOptions = {}): Table {
  const { schema, convert } = batchConverter(table.schema, options);
  return new Table(schema, table.batches.map(convert));
}

export async function* plotReadyBatches(
  batches: AsyncIterable<RecordBatch>,
  options: PlotReadyOptions = {},
): AsyncGenerator<RecordBatch> {
  let converter: ReturnType<typeof batchConverter> | undefined;
  for await (const batch of batches) {
    converter ??= batchConverter(batch.schema, options);
    yield converter.convert(batch);
  }
}

function batchConverter(
  { fields, metadata }: Schema,
  { timePrecision, onWarning = printWarning }: PlotReadyOptions,
): { schema: Schema; convert: (batch: RecordBatch) => RecordBatch } {
  const converters = (fields as Field<DataType>[]).map((field) => {
    let hasWarned = false;
    return converterOf(field, timePrecision, (loss, code = "DIGITS_LOST") => {
      if (hasWarned) return;
      hasWarned = true;
      onWarning({ code, message: `Column ${JSON.stringify(field.name)} ${loss}.` });
    });
  });
  const schema = new Schema(
    converters.map(({ field }) => field),
    metadata,
  );
  const convert = ({ data, numRows }: RecordBatch): RecordBatch => {
    const children = converters.map((converter, index) => converter.convert(data.children[index]));
    return batchOf(schema, children, numRows);
  };
  return { schema, convert };
}
