export type SimpleTypeName =
  | "void"
  | "boolean"
  | "tinyint"
  | "smallint"
  | "int"
  | "bigint"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "day-time interval"
  | "year-month interval";

export interface DecimalType {
  readonly name: "decimal";
  readonly precision: number;
  readonly scale: number;
}

/** A type of Spark SQL. */
export type SqlType = { readonly name: SimpleTypeName } | DecimalType;

export const VOID: SqlType = { name: "void" };
export const BOOLEAN: SqlType = { name: "boolean" };
export const TINYINT: SqlType = { name: "tinyint" };
export const SMALLINT: SqlType = { name: "smallint" };
export const INT: SqlType = { name: "int" };
export const BIGINT: SqlType = { name: "bigint" };
export const FLOAT: SqlType = { name: "float" };
export const DOUBLE: SqlType = { name: "double" };
export const STRING: SqlType = { name: "string" };
export const BINARY: SqlType = { name: "binary" };
export const DATE: SqlType = { name: "date" };
export const TIMESTAMP: SqlType = { name: "timestamp" };
export const DAY_TIME: SqlType = { name: "day-time interval" };
export const YEAR_MONTH: SqlType = { name: "year-month interval" };

export const MAX_PRECISION = 38;

export function decimal(precision: number, scale: number): DecimalType {
  return { name: "decimal", precision, scale };
}

const INTEGER_BITS: Partial<Record<SqlType["name"], number>> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
};

/** Zero for a type that is not an integer. */
export function integerBits(type: SqlType): number {
  return INTEGER_BITS[type.name] ?? 0;
}

export function fitsInteger(value: bigint, type: SqlType): boolean {
  return BigInt.asIntN(integerBits(type), value) === value;
}

export function isIntegral(type: SqlType): boolean {
  return integerBits(type) > 0;
}

export function isFloating(type: SqlType): boolean {
  return type.name === "float" || type.name === "double";
}

export function isNumeric(type: SqlType): boolean {
  return isIntegral(type) || isFloating(type) || type.name === "decimal";
}

export function isInstant(type: SqlType): boolean {
  return type.name === "date" || type.name === "timestamp";
}

export function isInterval(type: SqlType): boolean {
  return type.name === "day-time interval" || type.name === "year-month interval";
}

/** The type as SQL spells it, such as `DECIMAL(2,1)`. */
export function typeText(type: SqlType): string {
  if (type.name === "decimal") return `DECIMAL(${type.precision},${type.scale})`;
  return type.name.toUpperCase();
}

export function sameType(a: SqlType, b: SqlType): boolean {
  return typeText(a) === typeText(b);
}
