// Cuts the data to insert into tablets, with the table's own columns and types.
import type { Field } from "apache-arrow";
import { suggest } from "../../base/text/suggest.js";
import type { TimePrecision } from "../../base/time/units.js";
import { slicesOf, readColumn, type WriteData } from "../../columns/arrow/from-batches.js";
import type { Importer } from "../../columns/arrow/from-data.js";
import { Column } from "../../columns/column.js";
import { IoTDBError } from "../errors.js";
import { importerFor } from "./convert.js";
import type { TableColumn } from "./table-schema.js";
import { tabletRows } from "./tablet-rows.js";

/** The rows of one request. The first column is the time. */
export interface Tablet {
  readonly schema: readonly TableColumn[];
  readonly columns: readonly Column[];
  /** Which of the columns' rows, in order. */
  readonly rows: Int32Array;
}

interface Target extends TableColumn {
  /** The position of the column in the data to insert. */
  readonly index: number;
  readonly importer: Importer;
}

/** Far below any server's limit on a request. */
const TABLET_BYTES = 2 * 2 ** 20;

/** Each tablet holds the next rows of the data. Names and types are checked before the first. */
export async function* tabletsOf(
  data: WriteData,
  table: readonly TableColumn[],
  precision: TimePrecision,
): AsyncGenerator<Tablet> {
  let targets: Target[] | undefined;
  for await (const slice of slicesOf(data, TABLET_BYTES)) {
    targets ??= match(slice.schema.fields, table, precision);
    if (slice.length === 0) continue;
    const columns = targets.map(({ index, type, importer }) => {
      const column = new Column(type, slice.length);
      readColumn(slice, index, (cells) => {
        importer(column, cells);
      });
      return column;
    });
    for (const rows of tabletRows(columns, TABLET_BYTES)) yield { schema: targets, columns, rows };
  }
}

/** The table's column for each field, with the time first. The server would create one that is new. */
function match(
  fields: readonly Field[],
  table: readonly TableColumn[],
  precision: TimePrecision,
): Target[] {
  const targets = fields.map((field, index) => {
    const column = table.find(({ name }) => name.toLowerCase() === field.name.toLowerCase());
    if (column) return { ...column, index, importer: importerFor(field, column, precision) };
    const advice = suggest(
      field.name,
      table.map(({ name }) => name),
    );
    throw new IoTDBError("UNKNOWN_COLUMN", `The table has no column "${field.name}". ${advice}`);
  });
  const twice = targets.find(({ name }, i) => targets.findIndex((one) => one.name === name) < i);
  if (twice) throw new IoTDBError("INVALID_DATA", `The data has two columns for "${twice.name}".`);

  const times = targets.filter(({ category }) => category === "TIME");
  if (times.length === 0 || targets.length === 1) {
    throw new IoTDBError("INVALID_DATA", "The data needs the time column and at least one other.");
  }
  return [...times, ...targets.filter(({ category }) => category !== "TIME")];
}
