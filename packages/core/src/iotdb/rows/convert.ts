// Converts Arrow's values to the type of a table's column. A value that does not fit is refused
// here, because the server would store null for it.
import { type Field, Type } from "apache-arrow";
import type { TimePrecision } from "../../base/time/units.js";
import type { DataType } from "../../base/types.js";
import { CellFault, FineTimeFault } from "../../columns/arrow/cell-fault.js";
import { type Importer, valueImporter } from "../../columns/arrow/from-data.js";
import { isText, storedTypeOf, valueTypeOf, wrongType } from "../../columns/arrow/from-schema.js";
import { timeImporter } from "../../columns/arrow/from-times.js";
import { Column } from "../../columns/column.js";
import type { TableColumn } from "./table-schema.js";

type Numbers = Int32Array | BigInt64Array | Float32Array | Float64Array;

const NUMBERS: Partial<Record<DataType, (column: Column) => Numbers>> = {
  INT32: (column) => column.int32(),
  INT64: (column) => column.int64(),
  TIMESTAMP: (column) => column.int64(),
  FLOAT: (column) => column.float32(),
  DOUBLE: (column) => column.float64(),
};

/** Throws at once if no value of the field's type could fit. */
export function importerFor(field: Field, column: TableColumn, precision: TimePrecision): Importer {
  const importer =
    column.category === "TIME"
      ? timeImporter(field, precision)
      : ofValues(field, column.type, precision);
  return (target, data) => {
    try {
      importer(target, data);
    } catch (fault) {
      if (!(fault instanceof FineTimeFault)) throw fault;
      throw new CellFault(
        fault.row,
        `the time is finer than the server's unit, ${precision}. Truncate it`,
      );
    }
  };
}

function ofValues(field: Field, type: DataType, precision: TimePrecision): Importer {
  const given = valueTypeOf(field);
  if (given.typeId === Type.Null) {
    return (target, { length }) => {
      target.appendNulls(length);
    };
  }
  const own = storedTypeOf(field, 4);
  const isLong = (one: DataType): boolean => one === "INT64" || one === "TIMESTAMP";
  const isAlike =
    own === type ||
    (isText(given) && (type === "TEXT" || type === "STRING")) ||
    (isLong(type) && isLong(own)) ||
    (type === "TIMESTAMP" && own === "DATE");
  if (isAlike) return valueImporter(field, type, precision);

  const [read, write] = [NUMBERS[own], NUMBERS[type]];
  if (!read || !write || given.typeId === Type.Timestamp) {
    throw wrongType(field, `but the table's column is ${type}. Cast it`);
  }
  const importOwn = valueImporter(field, own, precision);
  return (target, data) => {
    const source = new Column(own, data.length);
    importOwn(source, data);
    target.appendValues(
      new Uint8Array(data.length * target.width),
      data.length,
      source.valid?.subarray(0, data.length),
    );
    convertNumbers(read(source), write(target).subarray(-data.length), source.valid, type);
  };
}

/** Only a double may be rounded, and only to FLOAT. */
function convertNumbers(
  from: Numbers,
  to: Numbers,
  valid: Uint8Array | undefined,
  type: DataType,
): void {
  for (let row = 0; row < from.length; row++) {
    if (valid?.[row] === 0) continue;
    const value = from[row];
    if (!(to instanceof BigInt64Array)) to[row] = Number(value);
    else if (Number.isSafeInteger(value)) to[row] = BigInt(value);

    const stored = to[row];
    const mayRound = type === "FLOAT" && from instanceof Float64Array;
    const isKept = stored >= value && stored <= value;
    const isNaN = Number.isNaN(value) && Number.isNaN(stored);
    if (isKept || isNaN || (mayRound && Number.isFinite(stored))) continue;
    throw new CellFault(row, `${value} does not fit the table's ${type} exactly`);
  }
}
