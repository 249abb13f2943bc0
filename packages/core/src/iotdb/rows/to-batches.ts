import { type DataType as ArrowType, type RecordBatch, Schema } from "apache-arrow";
import { DataFault } from "../../base/errors.js";
import { widthOf } from "../../base/types.js";
import { batchOf, toData } from "../../columns/arrow/to-batch.js";
import { Column } from "../../columns/column.js";
import { cancelled } from "../errors.js";
import { pagesOf } from "../sessions/pages.js";
import type { Cursor, Page, Session } from "../sessions/session.js";
import type { Wait } from "../wire/connection.js";
import { readBlock } from "./read-block.js";
import { dataTypeOf, type TimeForm, toField } from "./table-schema.js";

/** A batch for each page. Without rows there is one empty batch, so the schema is always known. */
export async function* batchesOf(
  session: Session,
  cursor: Cursor,
  timeAs: TimeForm["timeAs"],
  wait: Wait,
): AsyncGenerator<RecordBatch> {
  const form = { timeAs, timePrecision: session.precision };
  const schema = new Schema(
    cursor.names.map((name, i) => toField(name, dataTypeOf(cursor.types[i]), form)),
  );
  let isEmpty = true;
  for await (const page of pagesOf(session, cursor, wait)) {
    if (wait.signal?.aborted) throw cancelled(wait.signal);
    const batch = session.connection.reading(() => toBatch(page, cursor, schema));
    isEmpty &&= batch.numRows === 0;
    if (batch.numRows > 0 || (isEmpty && !page.hasMore)) yield batch;
  }
}

function toBatch({ blocks }: Page, { positions, types }: Cursor, schema: Schema): RecordBatch {
  // A column that is selected twice is sent once.
  const targets: (Column | undefined)[] = [];
  const columns = positions.map((position, i) => {
    if (position < -1) throw new DataFault(`it puts a column at ${position}`);
    const type = dataTypeOf(types[i]);
    const column = (targets[position + 1] ??= new Column(type));
    if (column.width === widthOf(type)) return column;
    throw new DataFault(`it gives one column the types ${column.type} and ${type}`);
  });
  const rows = blocks.reduce((sum, block) => sum + readBlock(block, targets), 0);
  const children = columns.map((column, i) => toData(column, schema.fields[i].type as ArrowType));
  return batchOf(schema, children, rows);
}
