// The server takes a different route for each shape of filter, and each route has its own faults.
import type { Predicate } from "@tsfile-js/core";
import type { Field } from "apache-arrow";
import { columnsIn } from "../../plan/table-source.js";
import { categoryOf } from "../../types/arrow-types.js";

type Fields = readonly Field[];

/** Whether the server can be relied on for a filter of this shape. */
export function isReliable(filter: Predicate, fields: Fields): boolean {
  // Without tags, there is no keeping it from its lookup of one device.
  if (tagsOf(fields).length === 0 && !suitsLookup(filter, fields)) return false;
  // Except in ranges of time, it may compare integers as doubles.
  const isLarge = (value: unknown): boolean =>
    typeof value === "bigint" && !Number.isSafeInteger(Number(value));
  return conjunctsOf(filter).every(
    (part) => isTimeRanges(part, fields) || !valuesIn(part).some(isLarge),
  );
}

/** Whether the server's scan applies all of it, and no later step. */
export function picksDevicesAndTimes(filter: Predicate, fields: Fields): boolean {
  return conjunctsOf(filter).every((part) => {
    const categories = categoriesIn(part, fields);
    return (
      isTimeRanges(part, fields) ||
      (categories.length > 0 && categories.every((one) => one === "TAG"))
    );
  });
}

/**
 * Whether the server must be kept from finding devices by their tags' values. It takes `*` in one
 * for a wildcard, and once all tags are given it can test little else about the device.
 */
export function mustHideTags(filter: Predicate, fields: Fields): boolean {
  if (valuesIn(filter).some((value) => typeof value === "string" && value.includes("*")))
    return true;
  const read = columnsIn(filter);
  return tagsOf(fields).every(({ name }) => read.includes(name)) && !suitsLookup(filter, fields);
}

function suitsLookup(filter: Predicate, fields: Fields): boolean {
  if ("operands" in filter) {
    return filter.operands.length > 0 && filter.operands.every((one) => suitsLookup(one, fields));
  }
  const categories = categoriesIn(filter, fields);
  const isOfRows = categories.every((one) => one === "TIME" || one === "FIELD");
  if ("operand" in filter) return isOfRows && suitsLookup(filter.operand, fields);
  return isOfRows || (categories[0] === "TAG" && (filter.op === "=" || filter.op === "in"));
}

function isTimeRanges(filter: Predicate, fields: Fields): boolean {
  if ("operands" in filter) {
    return filter.operands.length > 0 && filter.operands.every((one) => isTimeRanges(one, fields));
  }
  return "value" in filter && filter.op !== "!=" && categoriesIn(filter, fields)[0] === "TIME";
}

function conjunctsOf(filter: Predicate): Predicate[] {
  const isSplit = filter.op === "and" && filter.operands.length > 0;
  return isSplit ? filter.operands.flatMap(conjunctsOf) : [filter];
}

function valuesIn(filter: Predicate): unknown[] {
  if ("operands" in filter) return filter.operands.flatMap(valuesIn);
  return "operand" in filter ? valuesIn(filter.operand) : Object.values(filter).flat();
}

function categoriesIn(filter: Predicate, fields: Fields): (string | undefined)[] {
  const read = columnsIn(filter);
  return fields.filter(({ name }) => read.includes(name)).map(categoryOf);
}

function tagsOf(fields: Fields): Field[] {
  return fields.filter((field) => categoryOf(field) === "TAG");
}
