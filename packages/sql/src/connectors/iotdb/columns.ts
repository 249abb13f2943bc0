import type { Field } from "apache-arrow";
import { categoryOf } from "../../types/arrow-types.js";

export function storedTypeOf(field: Field): string | undefined {
  return field.metadata.get("tsfile.type");
}

export function isReal(field: Field): boolean {
  return storedTypeOf(field) === "FLOAT" || storedTypeOf(field) === "DOUBLE";
}

/**
 * A field to read as well, if a query reads only one. With one, the server overlooks that files
 * overlap where it is null, and gives a row twice.
 */
export function secondField(read: readonly string[], fields: readonly Field[]): Field | undefined {
  const all = fields.filter((field) => categoryOf(field) === "FIELD");
  const unread = all.filter(({ name }) => !read.includes(name));
  if (all.length - unread.length !== 1) return undefined;
  const isCheap = (field: Field): boolean => !/TEXT|STRING|BLOB/.test(storedTypeOf(field) ?? "");
  return unread.find(isCheap) ?? unread.at(0);
}
