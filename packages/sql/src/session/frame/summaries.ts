// The plans of `describe` and `dropDuplicates`.
import type { Schema } from "apache-arrow";
import {
  call,
  type Expression,
  integerLiteral,
  type Plan,
  type SelectItem,
  textLiteral,
} from "../../plan/tree.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import {
  arrayOf,
  DOUBLE,
  isNumeric,
  type SqlType,
  STRING,
  typeText,
} from "../../types/sql-types.js";
import { ordinal, positionIn } from "./names.js";

/** The columns of one type, and the position of their array in a line of the summary. */
interface Group {
  readonly type: SqlType;
  readonly place: number;
  readonly columns: Expression[];
}

const STATISTICS = ["count", "mean", "stddev", "min", "max"];

/** A cast to text is slow to plan, so all the columns of one type share one, as an array. */
export function describe(rows: Plan, { fields }: Schema, names: readonly string[]): Plan {
  const asked =
    names.length > 0 ? names.map((name) => positionIn(fields, name)) : [...fields.keys()];
  const groups = new Map<string, Group>();
  const items: SelectItem[] = [{ expression: ordinal(0), alias: "summary" }];
  for (const index of asked) {
    const type = sqlTypeOf(fields[index]);
    if (!isNumeric(type) && type.name !== "string") continue;
    const group = groups.get(typeText(type)) ?? { type, place: 1 + groups.size, columns: [] };
    groups.set(typeText(type), group);
    const cell = call("get", [ordinal(group.place), integerLiteral(group.columns.length)]);
    items.push({ expression: cell, alias: fields[index].name });
    group.columns.push(ordinal(index));
  }

  const lines = STATISTICS.map((statistic) => {
    const cells = [...groups.values()].map((group) => textsOf(statistic, group));
    return call("struct", [textLiteral(statistic), ...cells]);
  });
  const input: Plan = {
    kind: "select",
    input: rows,
    items: [{ expression: call("array", lines) }],
    groupBy: { keys: [] },
  };
  const spread: Plan = {
    kind: "select",
    input,
    items: [{ expression: call("inline", [ordinal(0)]) }],
  };
  return { kind: "select", input: spread, items };
}

function textsOf(statistic: string, { type, columns }: Group): Expression {
  const needsNumber = type.name === "string" && (statistic === "mean" || statistic === "stddev");
  const values = columns.map((column) =>
    call(statistic, [needsNumber ? tryCast(column, DOUBLE) : column]),
  );
  return tryCast(call("array", values), arrayOf(STRING));
}

function tryCast(operand: Expression, type: SqlType): Expression {
  return { kind: "cast", operand, type, safe: true };
}

export function dropDuplicates(input: Plan, { fields }: Schema, names: readonly string[]): Plan {
  const keys = names.map((name) => positionIn(fields, name));
  const items = fields.map(({ name }, index) => ({
    expression: keys.includes(index) ? ordinal(index) : call("first", [ordinal(index)]),
    alias: name,
  }));
  return { kind: "select", input, items, groupBy: { keys: keys.map(ordinal) } };
}
