// Callers' values may come from another realm, such as a notebook's, where `instanceof` fails.
import type { RecordBatch, Table } from "apache-arrow";

const MAX_SHOWN = 60;

export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}

export function isBytes(value: unknown): value is Uint8Array {
  return Object.prototype.toString.call(value) === "[object Uint8Array]";
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/**
 * Looks at properties and not at the class, since the application may have its own copy of Arrow.
 */
export function isArrow(value: unknown): value is Table | RecordBatch {
  return typeof value === "object" && value !== null && "schema" in value && "numRows" in value;
}

/** A value of any type, short enough for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > MAX_SHOWN ? `${value.slice(0, MAX_SHOWN)}...` : value);
  }
  if (isDate(value)) return Number.isNaN(value.getTime()) ? "an invalid Date" : value.toISOString();
  if (isBytes(value)) return "bytes";
  if (isList(value)) return "an array";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "bigint" ? `${value}n` : String(value);
}
