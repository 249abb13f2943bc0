// The plans of `describe` and `dropDuplicates`.
import type { Schema } from "apache-arrow";
import { sqlTypeOf } from "../plan/arrow-types.js";
import { type Expression, type Plan, textLiteral } from "../plan/tree.js";
import { DOUBLE, isNumeric, type SqlType, STRING } from "../plan/types.js";
import { call } from "../syntax/parse-expression.js";
import { ordinal, positionIn } from "./names.js";

const STATISTICS = ["count", "mean", "stddev", "min", "max"];

export function describe(rows: Plan, { fields }: Schema, names: readonly string[]): Plan {
  const asked =
    names.length > 0 ? names.map((name) => positionIn(fields, name)) : [...fields.keys()];
  const columns = asked
    .map((index) => ({ index, type: sqlTypeOf(fields[index]) }))
    .filter(({ type }) => isNumeric(type) || type.name === "string");

  const lines = STATISTICS.map((statistic) => {
    const cells = columns.map(({ index, type }) => {
      const needsNumber =
        type.name === "string" && (statistic === "mean" || statistic === "stddev");
      const value = needsNumber ? tryCast(ordinal(index), DOUBLE) : ordinal(index);
      return tryCast(call(statistic, [value]), STRING);
    });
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
  return {
    kind: "alias",
    input: spread,
    columns: ["summary", ...columns.map(({ index }) => fields[index].name)],
  };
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
