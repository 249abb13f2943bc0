// Arrays and structs cross to and from DuckDB as JSON. Each value in them is a string that holds
// what Arrow stores, so that nothing is rounded on the way.
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import { DataType, type Field } from "apache-arrow";
import { sqlTypeOf } from "../../types/arrow-types.js";
import {
  arrayOf,
  DOUBLE,
  isFloating,
  isInstant,
  isNested,
  type SqlType,
  STRING,
  structOf,
} from "../../types/sql-types.js";
import { as, each, member, pack, when } from "./sql-text.js";
import { fromStored, storedAs } from "./stored-values.js";

export type Json = null | string | Json[] | { [member: string]: Json };

const NOT_FINITE: Partial<Record<string, number>> = { inf: Infinity, "-inf": -Infinity };

/** The SQL that writes a value as JSON. */
export function toJsonSql(sql: string, type: SqlType): string {
  return as(`to_json(${withTextLeaves(sql, type)})`, "VARCHAR");
}

function withTextLeaves(sql: string, type: SqlType): string {
  // Two casts do at any depth what would take a lambda for each level.
  if (isNested(type) && isWrittenByCast(type)) {
    const widened = withLeaves(type, (leaf) => (isFloating(leaf) ? DOUBLE : leaf));
    const texts = withLeaves(type, () => STRING);
    return as(as(sql, widened), texts);
  }
  if (type.name === "array") return each(sql, (item) => withTextLeaves(item, type.element));
  if (type.name === "struct") {
    const members = type.members.map((one, i) => withTextLeaves(member(sql, i), one.type));
    return when(`${sql} IS NOT NULL`, pack(members));
  }
  if (type.name === "binary") return `hex(${sql})`;
  if (type.name === "date") return as(`${sql} - DATE '1970-01-01'`, "VARCHAR");
  if (type.name === "timestamp") return as(`epoch_us(${sql})`, "VARCHAR");
  return as(isFloating(type) ? as(sql, "DOUBLE") : sql, "VARCHAR");
}

function isWrittenByCast(type: SqlType): boolean {
  if (type.name === "array") return isWrittenByCast(type.element);
  if (type.name === "struct") return type.members.every((one) => isWrittenByCast(one.type));
  return type.name !== "binary" && !isInstant(type);
}

function withLeaves(type: SqlType, change: (leaf: SqlType) => SqlType): SqlType {
  if (type.name === "array") return arrayOf(withLeaves(type.element, change));
  if (type.name !== "struct") return change(type);
  return structOf(type.members.map((one) => ({ ...one, type: withLeaves(one.type, change) })));
}

/** The SQL that reads a field's value from JSON. */
export function fromJsonSql(sql: string, field: Field): string {
  return withTypedLeaves(as(as(sql, "JSON"), shapeOf(field)), field);
}

function shapeOf(field: Field): string {
  const type = field.type as DataType;
  if (DataType.isList(type)) return `${shapeOf(type.children[0])}[]`;
  if (!DataType.isStruct(type)) return "VARCHAR";
  return `STRUCT(${type.children.map((child, i) => `f${i} ${shapeOf(child)}`).join(", ")})`;
}

function withTypedLeaves(sql: string, field: Field): string {
  const type = field.type as DataType;
  if (DataType.isList(type)) return each(sql, (item) => withTypedLeaves(item, type.children[0]));
  if (DataType.isStruct(type)) {
    const members = type.children.map((child, i) => withTypedLeaves(member(sql, i), child));
    return when(`${sql} IS NOT NULL`, pack(members));
  }
  if (DataType.isBinary(type)) return `unhex(${sql})`;
  if (DataType.isDate(type)) return `(DATE '1970-01-01' + ${as(sql, "INTEGER")})`;
  return fromStored(as(sql, storedAs(sqlTypeOf(field))), field);
}

export function toJson(value: PlainValue, type: DataType): Json {
  if (value === null) return null;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (!Array.isArray(value)) return Object.is(value, -0) ? "-0.0" : String(value);
  const typeAt = (index: number): DataType => type.children[index].type as DataType;
  if (DataType.isList(type)) return value.map((item) => toJson(item, typeAt(0)));
  return Object.fromEntries(value.map((item, i) => [`f${i}`, toJson(item, typeAt(i))]));
}

export function fromJson(json: Json, type: SqlType): PlainValue {
  if (json === null) return null;
  if (type.name === "array") return (json as Json[]).map((item) => fromJson(item, type.element));
  if (type.name === "struct") {
    const members = json as Record<string, Json>;
    return type.members.map((one, i) => fromJson(members[`f${i}`], one.type));
  }
  const text = json as string;
  if (type.name === "string") return text;
  if (type.name === "binary") return Buffer.from(text, "hex");
  if (type.name === "boolean") return text === "true";
  if (type.name === "decimal") return BigInt(text.replace(".", ""));
  return storedAs(type) === "BIGINT" ? BigInt(text) : (NOT_FINITE[text] ?? Number(text));
}
