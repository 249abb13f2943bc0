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

/** The described columns of one type. Their statistics travel together, in one array. */
interface Group {
  readonly type: SqlType;
  readonly columns: Expression[];
}

/** A row for each statistic, with its name first, and the way to find a column's text in it. */
interface Lines {
  readonly plan: Plan;
  cell(group: number, position: number): Expression;
}

const STATISTICS = ["count", "mean", "stddev", "min", "max"];

/** Planning each statistic of each column takes milliseconds, so more columns are unpivoted. */
const MOST_PLAIN_COLUMNS = 200;

export function describe(rows: Plan, { fields }: Schema, names: readonly string[]): Plan {
  const asked =
    names.length > 0 ? names.map((name) => positionIn(fields, name)) : [...fields.keys()];
  const groups: Group[] = [];
  const cells = asked.flatMap((index) => {
    const type = sqlTypeOf(fields[index]);
    if (!isNumeric(type) && type.name !== "string") return [];
    let group = groups.findIndex((other) => typeText(other.type) === typeText(type));
    if (group < 0) group = groups.push({ type, columns: [] }) - 1;
    const position = groups[group].columns.push(ordinal(index)) - 1;
    return [{ name: fields[index].name, group, position }];
  });
  const lines = (cells.length > MOST_PLAIN_COLUMNS ? unpivotedLines : plainLines)(rows, groups);
  const items: SelectItem[] = cells.map(({ name, group, position }) => ({
    expression: lines.cell(group, position),
    alias: name,
  }));
  const summary = { expression: ordinal(0), alias: "summary" };
  return { kind: "select", input: lines.plan, items: [summary, ...items] };
}

/** A cast to text is slow to plan, so all the columns of one type share one, as an array. */
function plainLines(rows: Plan, groups: readonly Group[]): Lines {
  const lines = STATISTICS.map((statistic) => {
    const texts = groups.map(({ type, columns }) => {
      const values = columns.map((column) => statisticOf(statistic, column, type));
      return tryCast(call("array", values), arrayOf(STRING));
    });
    return call("struct", [textLiteral(statistic), ...texts]);
  });
  const totals = select(rows, [call("array", lines)], []);
  return {
    plan: select(totals, [call("inline", [ordinal(0)])]),
    cell: (group, position) => call("get", [ordinal(1 + group), integerLiteral(position)]),
  };
}

/** Groups the values by the position of their column, so that each statistic is planned once. */
function unpivotedLines(rows: Plan, groups: readonly Group[]): Lines {
  const lines = STATISTICS.map((statistic, order) => {
    const texts = groups.flatMap(({ type }, group) => [
      textLiteral(`text${group}`),
      tryCast(statisticOf(statistic, ordinal(1 + group), type), STRING),
    ]);
    const cells = call("named_struct", [textLiteral("position"), ordinal(0), ...texts]);
    return call("struct", [textLiteral(statistic), integerLiteral(order), cells]);
  });
  const totals = select(unpivoted(rows, groups), [call("array", lines)], [ordinal(0)]);
  const keys = [ordinal(0), ordinal(1)];
  const cells = call("sort_array", [call("collect_list", [ordinal(2)])]);
  const input = select(select(totals, [call("inline", [ordinal(0)])]), [...keys, cells], keys);
  const inOrder = { expression: ordinal(1), descending: false, nullsFirst: true };
  return {
    plan: { kind: "sort", input, keys: [inOrder] },
    cell: (group, position) => ({
      kind: "member",
      operand: call("get", [ordinal(2), integerLiteral(position)]),
      name: `text${group}`,
    }),
  };
}

/** For each row and each position: the position, and the value that each group has there. */
function unpivoted(rows: Plan, groups: readonly Group[]): Plan {
  const arrays = groups.map(({ columns }) => call("array", columns));
  // A row of nulls changes no statistic, and gives a table without rows its counts of 0.
  const nulls = groups.map(({ type }) => call("array", [{ kind: "literal", type, value: null }]));
  const padded: Plan = {
    kind: "set",
    operator: "union",
    all: true,
    left: select(rows, arrays),
    right: { kind: "values", rows: [nulls] },
  };
  const last = Math.max(...groups.map(({ columns }) => columns.length)) - 1;
  const positions = call("explode", [call("sequence", [integerLiteral(0), integerLiteral(last)])]);
  const spread = select(padded, [positions, ...groups.map((_, group) => ordinal(group))]);
  const values = groups.map((_, group) => call("get", [ordinal(1 + group), ordinal(0)]));
  return select(spread, [ordinal(0), ...values]);
}

function statisticOf(statistic: string, column: Expression, type: SqlType): Expression {
  const needsNumber = type.name === "string" && (statistic === "mean" || statistic === "stddev");
  return call(statistic, [needsNumber ? tryCast(column, DOUBLE) : column]);
}

function select(input: Plan, values: readonly Expression[], keys?: readonly Expression[]): Plan {
  const items = values.map((expression) => ({ expression }));
  return { kind: "select", input, items, groupBy: keys && { keys } };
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
