import type { Field } from "apache-arrow";
import { categoryOf } from "../../types/arrow-types.js";

export function storedTypeOf(field: Field): string | undefined {
  return field.metadata.get("tsfile.type");
}

export function isReal(field: Field): boolean {
  return storedTypeOf(field) === "FLOAT" || storedTypeOf(field) === "DOUBLE";
}

/**
 * Picks an extra field for a query that reads only one. With a single field, IoTDB can return a row
 * twice where its files overlap and the field is null.
 */
export function secondField(read: readonly string[], fields: readonly Field[]): Field | undefined {
  const all = fields.filter((field) => categoryOf(field) === "FIELD");
  const unread = all.filter(({ name }) => !read.includes(name));
  if (all.length - unread.length !== 1) return undefined;
  const isCheap = (field: Field): boolean => !/TEXT|STRING|BLOB/.test(storedTypeOf(field) ?? "");
  return unread.find(isCheap) ?? unread.at(0);
}
