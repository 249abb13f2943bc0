import { formatDecimal } from "@tsfile-js/core/internal/text";
import type { TypedLiteral } from "@tsfile-js/sql/internal/plan";
import { types } from "@tsfile-js/sql/internal/types";

export function quoteName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** All but the plainest characters are escaped, so no setting of the parser can change a text. */
export function quoteText(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `'${text.replace(/[^\w .,:%+*/=<>()-]/g, escape)}'`;
}

export function typeSql(type: types.SqlType): string {
  switch (type.name) {
    case "array":
      return `ARRAY<${typeSql(type.element)}>`;
    case "struct":
      return `STRUCT<${type.members.map((one) => `${quoteName(one.name)}: ${typeSql(one.type)}`).join(", ")}>`;
    case "day-time interval":
      // A choice between days and hours may have the unit of days, and a cast would drop the hours.
      return "INTERVAL DAY TO SECOND";
    case "year-month interval":
      return "INTERVAL YEAR TO MONTH";
    default:
      return types.typeText(type);
  }
}

export function as(sql: string, type: types.SqlType): string {
  return type.name === "void" ? sql : `CAST(${sql} AS ${typeSql(type)})`;
}

export function literalSql({ type, value }: Pick<TypedLiteral, "type" | "value">): string {
  if (value === null) return as("NULL", type);
  if (typeof value === "string") return quoteText(value);
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex")}'`;
  if (typeof value === "boolean") return String(value);
  if (typeof value === "number") {
    return as(`CAST('${Object.is(value, -0) ? "-0" : value}' AS DOUBLE)`, type);
  }
  switch (type.name) {
    case "int":
      return `(${value})`;
    case "date":
      return `date_from_unix_date(${value})`;
    case "timestamp":
      return `timestamp_micros(${value}L)`;
    case "day-time interval":
      return as(`INTERVAL '${formatDecimal(value, 6)}' SECOND`, type);
    case "year-month interval":
      return `INTERVAL '${value}' MONTH`;
    default:
      return as(`${formatDecimal(value, type.name === "decimal" ? type.scale : 0)}BD`, type);
  }
}
