// Sources give DuckDB their values as Arrow stores them, and SQL makes the real ones from those.
import { DataType, type Field, TimeUnit } from "apache-arrow";
import { isNested, type SqlType } from "../../types/sql-types.js";
import type { Layout } from "./protocol.js";
import { duckType, raise, scaledDown, when } from "./sql-text.js";

export function storedAs(type: SqlType): Layout {
  if (isNested(type)) return "VARCHAR";
  if (type.name === "decimal") return "HUGEINT";
  return type.name === "timestamp" ? "BIGINT" : (duckType(type) as Layout);
}

/** A timestamp arrives as a count in its own unit, and a decimal without its point. */
export function fromStored(sql: string, field: Field): string {
  const type = field.type as DataType;
  if (DataType.isDecimal(type)) {
    return `CAST(${scaledDown(sql, type.scale)} AS DECIMAL(${type.precision},${type.scale}))`;
  }
  if (!DataType.isTimestamp(type)) return sql;
  if (type.unit !== TimeUnit.NANOSECOND) {
    return `make_timestamp(${sql} * ${1000 ** (TimeUnit.MICROSECOND - type.unit)})`;
  }
  const failure = raise(
    "UNSUPPORTED",
    "A SQL timestamp cannot hold nanoseconds. Read the times as long.",
  );
  return when(`${sql} % 1000 <> 0`, failure, `make_timestamp(${sql} // 1000)`);
}
