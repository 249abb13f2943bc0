// IoTDB evaluates different kinds of filter in different ways, and some give wrong rows. These
// checks tell which filters are safe to push down.
import type { Predicate } from "@tsfile-js/core";
import type { Field } from "apache-arrow";
import { columnsTestedBy } from "@tsfile-js/core/internal/tasks";
import { categoryOf } from "../../types/arrow-types.js";

type Fields = readonly Field[];

/** Whether IoTDB evaluates this filter correctly. */
export function isReliable(filter: Predicate, fields: Fields): boolean {
  // In a table without tags, IoTDB always uses its single-device lookup, which few filters suit.
  if (tagsOf(fields).length === 0 && !suitsLookup(filter, fields)) return false;
  // Except in time ranges, IoTDB may compare integers as doubles, which rounds large ones.
  const isLarge = (value: unknown): boolean =>
    typeof value === "bigint" && !Number.isSafeInteger(Number(value));
  return conjunctsOf(filter).every(
    (part) => isTimeRanges(part, fields) || !valuesIn(part).some(isLarge),
  );
}

/** Whether the filter tests only tags and time ranges, which IoTDB applies within its scan. */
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
 * Whether IoTDB must be kept from looking devices up by their tags. That lookup takes `*` for a
 * wildcard, and supports few other conditions once every tag is given.
 */
export function mustHideTags(filter: Predicate, fields: Fields): boolean {
  if (valuesIn(filter).some((value) => typeof value === "string" && value.includes("*")))
    return true;
  const read = columnsTestedBy(filter);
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
  const read = columnsTestedBy(filter);
  return fields.filter(({ name }) => read.includes(name)).map(categoryOf);
}

function tagsOf(fields: Fields): Field[] {
  return fields.filter((field) => categoryOf(field) === "TAG");
}
