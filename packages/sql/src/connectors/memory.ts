import { setImmediate } from "node:timers/promises";
import { batchOf } from "@tsfile-js/core/internal/arrow";
import { Field, Int64, makeData, type RecordBatch, Schema, type Table } from "apache-arrow";
import { limited, type TableSource } from "../plan/table-source.js";
import { conformData, conformField } from "./conform.js";

const RANGE_BATCH_ROWS = 65_536n;

export function memorySource(table: Table, description: string): TableSource {
  const schema = new Schema(table.schema.fields.map((field) => conformField(field)));

  function* batches(columns: readonly Field[]): Generator<RecordBatch> {
    const positions = columns.map((field) => schema.fields.indexOf(field));
    const wanted = new Schema([...columns]);
    for (const { data, numRows } of table.batches) {
      const children = columns.map((field, i) => conformData(data.children[positions[i]], field));
      yield batchOf(wanted, children, numRows);
    }
  }
  return {
    description,
    givesBuffers: false,
    schema: () => Promise.resolve(schema),
    estimateRows: () => Promise.resolve(table.numRows),
    scan: ({ columns, limit }) => limited(batches(columns), limit),
  };
}

/** The column `id`, from `start` up to but not including `end`. */
export function rangeSource([start, end, step = 1n]: readonly bigint[]): TableSource {
  const type = new Int64();
  const count = (end - start + step - (step > 0n ? 1n : -1n)) / step;

  async function* batches(columns: readonly Field[]): AsyncGenerator<RecordBatch> {
    const schema = new Schema([...columns]);
    for (let done = 0n; done < count; done += RANGE_BATCH_ROWS) {
      const length = Number(count - done < RANGE_BATCH_ROWS ? count - done : RANGE_BATCH_ROWS);
      const children = columns.map(() => {
        const data = new BigInt64Array(length);
        for (let row = 0, id = start + done * step; row < length; row++, id += step) data[row] = id;
        return makeData({ type, data });
      });
      yield batchOf(schema, children, length);
      // The event loop must run for a cancel to be noticed.
      await setImmediate();
    }
  }
  return {
    description: `range(${start}, ${end}, ${step})`,
    range: [start, end, step],
    givesBuffers: true,
    schema: () => Promise.resolve(new Schema([new Field("id", type, false)])),
    estimateRows: () => Promise.resolve(Math.max(0, Number(count))),
    scan: ({ columns, limit }) => limited(batches(columns), limit),
  };
}
