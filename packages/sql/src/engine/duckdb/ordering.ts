// Within a struct or an array, Spark puts nulls first and DuckDB last.
import { isNested, type SqlType } from "../../types/sql-types.js";
import { checkNesting } from "./nesting.js";
import { each, member, pack, when } from "./sql-text.js";

/** DuckDB's time to plan a key doubles with each level, and is minutes beyond this. */
const DEEPEST_KEY = 22;

/** A value that DuckDB sorts as Spark sorts `x`. */
export function sortKey(x: string, type: SqlType): string {
  checkNesting(type, DEEPEST_KEY);
  if (type.name === "array") return each(x, (item) => nullsFirst(item, type.element));
  if (type.name !== "struct") return x;
  const members = type.members.map((one, i) => nullsFirst(member(x, i), one.type));
  return when(`${x} IS NOT NULL`, pack(members));
}

export function sortedList(list: string, element: SqlType, isAscending: boolean): string {
  const order = isAscending ? "'ASC', 'NULLS FIRST'" : "'DESC', 'NULLS LAST'";
  if (!isNested(element)) return `list_sort(${list}, ${order})`;
  const keyed = each(list, (item) => pack([nullsFirst(item, element), item]));
  return each(`list_sort(${keyed}, ${order})`, (pair) => member(pair, 1));
}

/** The least or the greatest element that is not null. */
export function listExtreme(which: "min" | "max", list: string, element: SqlType): string {
  if (!isNested(element)) return `list_${which}(${list})`;
  return `${sortedList(withoutNulls(list), element, which === "min")}[1]`;
}

export function withoutNulls(list: string): string {
  return each(list, (item) => `${item} IS NOT NULL`, "list_filter");
}

function nullsFirst(x: string, type: SqlType): string {
  return pack([`${x} IS NOT NULL`, sortKey(x, type)]);
}
