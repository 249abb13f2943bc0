import { type Field, Type, Vector } from "apache-arrow";
import { describeValue } from "../../base/options/values.js";
import { parseInstant } from "../../base/time/parse.js";
import type { TimePrecision } from "../../base/time/units.js";
import { CellFault } from "./cell-fault.js";
import { type Importer, throughDictionary, valueImporter } from "./from-data.js";
import { ticksOf } from "./from-numbers.js";
import { isText, valueTypeOf, wrongType } from "./from-schema.js";

const NUMERIC_TIMES = new Set([Type.Int, Type.Timestamp, Type.Date]);

/** Takes integers, timestamps, dates, ISO text, and the doubles that JavaScript's numbers become. */
export function timeImporter(field: Field, precision: TimePrecision): Importer {
  const importTimes = importerOf(field, precision);
  return (target, data) => {
    const start = target.length;
    importTimes(target, data);
    const row = target.valid?.subarray(start, target.length).indexOf(0) ?? -1;
    if (row >= 0) throw new CellFault(row, "the time is null. Give the row one, or leave it out");
  };
}

function importerOf(field: Field, precision: TimePrecision): Importer {
  const type = valueTypeOf(field);
  if (NUMERIC_TIMES.has(type.typeId) || type.ArrayType === Float64Array) {
    return valueImporter(field, "TIMESTAMP", precision);
  }
  if (!isText(type)) throw wrongType(field, "which holds no times. Name another with `time`");

  return throughDictionary(field, (target, data) => {
    [...(new Vector([data]) as Iterable<string | null>)].forEach((text, row) => {
      if (text === null) {
        target.appendNulls(1);
        return;
      }
      const nanos = parseInstant(text);
      if (nanos === undefined) throw new CellFault(row, `${describeValue(text)} is no ISO time`);
      target.appendRepeated(ticksOf(nanos, precision, row), 1);
    });
  });
}
