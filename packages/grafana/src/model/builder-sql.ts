import type { Builder, ColumnInfo, StoredQuery, TagFilter } from "./query.js";
import { quoteName, quoteTable, quoteText } from "./quote.js";

export const AGGREGATIONS = ["avg", "min", "max", "sum", "count", "first", "last"];
const ARITHMETIC = ["avg", "sum"];

/** Empty until there is something to show. */
export function builderSql(
  { source, measurements = [], filters = [], aggregation, groupBy = [] }: Builder,
  columns: readonly ColumnInfo[],
  format: StoredQuery["format"],
): string {
  if (!source || measurements.length === 0) return "";
  const time = quoteName(columns.find(({ role }) => role === "time")?.name ?? "time");
  const tags = columns.filter(({ role }) => role === "tag").map(({ name }) => name);
  const labels = (aggregation ? groupBy : tags).map(quoteName);
  const values = measurements.map((name) => {
    const column = quoteName(name);
    if (!aggregation) return column;
    const isBoolean = columns.some((one) => one.name === name && one.type === "boolean");
    const input = isBoolean && ARITHMETIC.includes(aggregation) ? `CAST(${column} AS INT)` : column;
    return `${aggregate(aggregation, input, time)} AS ${column}`;
  });
  const keys = [aggregation ? `$__timeGroup(${time}, $__interval) AS time` : time, ...labels];
  const conditions = filters.filter(({ values }) => values.length > 0).map(conditionOf);

  const lines = [
    `SELECT ${[...keys, ...values].join(", ")}`,
    `FROM ${quoteTable(source)}`,
    `WHERE ${[`$__timeFilter(${time})`, ...conditions].join("\n  AND ")}`,
  ];
  if (aggregation) lines.push(`GROUP BY ${keys.map((_, index) => index + 1).join(", ")}`);
  if (format === "table") lines.push("ORDER BY 1");
  return lines.join("\n");
}

/** SQL's own `first` and `last` follow no order. */
function aggregate(name: string, column: string, time: string): string {
  if (name !== "first" && name !== "last") return `${name}(${column})`;
  const end = name === "first" ? "min" : "max";
  return `${end}_by(${column}, ${time}) FILTER (WHERE ${column} IS NOT NULL)`;
}

function conditionOf({ column, operator, values }: TagFilter): string {
  const [name, list] = [quoteName(column), values.map(quoteText).join(", ")];
  // NOT IN alone would also drop the devices that lack the tag.
  return operator === "in"
    ? `${name} IN (${list})`
    : `(${name} NOT IN (${list}) OR ${name} IS NULL)`;
}
