// IoTDB's `diff`, `first_by` and `last_by` go by the table's time and devices without naming them.
import { invalid } from "../plan/position.js";
import { type Call, type Expression, partsOf, sameName } from "../plan/tree.js";
import type { Place } from "./context.js";
import { visible } from "./scope.js";

export function impliesColumns({ name, args, over }: Call): boolean {
  if (name === "diff") return over === undefined;
  return (name === "first_by" || name === "last_by") && args.length === 2;
}

/** The call as it would be written in full. */
export function withImpliedColumns(call: Call, place: Place): Call {
  if (!impliesColumns(call)) return call;
  const { name, args, at } = call;
  const times = columnsOf("TIME", call, place);
  if (times.length !== 1) {
    const fault = times.length === 0 ? "finds no time column" : "finds several time columns";
    const advice =
      name === "diff"
        ? "Add OVER (PARTITION BY device ORDER BY time)."
        : "Give the time as a third argument.";
    throw invalid(`${name} ${fault} here. ${advice}`, at);
  }
  const [time] = times;
  if (name !== "diff") return { ...call, args: [...args, time] };
  const orderBy = [{ expression: time, descending: false, nullsFirst: true }];
  return { ...call, over: { partitionBy: columnsOf("TAG", call, place), orderBy } };
}

/** In a join, the columns of the one table that the call's arguments name, if they name one. */
function columnsOf(category: string, { args }: Call, { columns }: Place): Expression[] {
  const tables = args
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === "column" && part.parts.length === 2 ? part.parts[0] : []));
  const table = tables.every((one) => sameName(one, tables[0])) ? tables.at(0) : undefined;
  const own = columns.filter(({ qualifier }) => table !== undefined && sameName(qualifier, table));
  const candidates = own.length > 0 ? own : visible(columns);
  const found = candidates.filter(({ value }) => value.metadata?.get("category") === category);
  return found.map((column): Expression => {
    if (own.length > 0) return { kind: "column", parts: [table ?? "", column.name] };
    return { kind: "ordinal", index: candidates.indexOf(column) };
  });
}
