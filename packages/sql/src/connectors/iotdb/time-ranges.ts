import type { Predicate } from "@tsfile-js/core";
import { fromData } from "@tsfile-js/formats/internal/values";
import type { Split } from "../../plan/table-source.js";
import { categoryOf } from "../../types/arrow-types.js";
import type { RemoteTable } from "./select.js";
import { remoteSummary } from "./summary.js";

const BYTES_PER_CELL = 4;

/** Splits a table into equal time ranges. The first and the last are open-ended. */
export function splitByTime(table: RemoteTable): Split {
  return async (filter, tasksFor, signal) => {
    const field = table.fields.find((one) => categoryOf(one) === "TIME");
    if (!field) return [[filter]];
    const measures = (["count", "min", "max"] as const).map((kind) => ({ kind, field }));
    const summary = remoteSummary(table, {
      labels: [],
      buckets: [],
      measures,
    });
    let [rows, first, last] = [0n, 0n, 0n];
    for await (const { data, numRows } of summary.scan({ columns: [], filter }, signal)) {
      if (numRows > 0)
        [rows, first, last] = data.children.map((child) => fromData(child)[0] as bigint);
    }

    const count = tasksFor(Number(rows) * table.fields.length * BYTES_PER_CELL);
    const cutAt = (task: number): bigint =>
      first + ((last - first + 1n) * BigInt(task)) / BigInt(count);
    return Array.from({ length: count }, (_, task) => {
      const operands: Predicate[] = filter ? [filter] : [];
      if (task > 0) operands.push({ op: ">=", column: field.name, value: cutAt(task) });
      if (task < count - 1) operands.push({ op: "<", column: field.name, value: cutAt(task + 1) });
      return [operands.length > 1 ? { op: "and", operands } : operands.at(0)];
    });
  };
}
