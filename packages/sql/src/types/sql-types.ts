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
  | "year-month interval";

export interface DecimalType {
  readonly name: "decimal";
  readonly precision: number;
  readonly scale: number;
}

export interface DayTimeType {
  readonly name: "day-time interval";
  /** Its smallest field, where that is known: in the difference of two timestamps or dates. */
  readonly unit?: "second" | "day";
}

export interface ArrayType {
  readonly name: "array";
  readonly element: SqlType;
}

export interface Member {
  readonly name: string;
  readonly type: SqlType;
  /** What a column list says of the column, for DESCRIBE. */
  readonly comment?: string;
}

export interface StructType {
  readonly name: "struct";
  readonly members: readonly Member[];
}

/** A type of Spark SQL. */
export type SqlType =
  { readonly name: SimpleTypeName } | DecimalType | DayTimeType | ArrayType | StructType;

export function arrayOf(element: SqlType): ArrayType {
  return { name: "array", element };
}

export function structOf(members: readonly Member[]): StructType {
  return { name: "struct", members };
}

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
  if (type.name === "array") return `ARRAY<${typeText(type.element)}>`;
  if (type.name !== "struct") return type.name.toUpperCase();
  return `STRUCT<${type.members.map(({ name, type }) => `${name}: ${typeText(type)}`).join(", ")}>`;
}

/** The type as DESCRIBE and `typeof` spell it, such as `array<int>`. */
export function catalogText(type: SqlType): string {
  if (type.name === "array") return `array<${catalogText(type.element)}>`;
  if (type.name === "day-time interval") {
    return type.unit === "day" ? "interval day" : "interval day to second";
  }
  if (type.name !== "struct") return typeText(type).toLowerCase();
  return `struct<${type.members.map(({ name, type }) => `${name}:${catalogText(type)}`).join(",")}>`;
}

export function isNested(type: SqlType): type is ArrayType | StructType {
  return type.name === "array" || type.name === "struct";
}

export function sameType(a: SqlType, b: SqlType): boolean {
  return typeText(a) === typeText(b);
}
