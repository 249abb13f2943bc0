// Arrays and structs.
import { optionOf } from "../../../plan/resolved.js";
import { MICROS_PER_DAY } from "../../../types/instants.js";
import { type ArrayType, BIGINT, INT } from "../../../types/sql-types.js";
import { listExtreme, sortedList, withoutNulls } from "../ordering.js";
import { as, each, fromLocal, member, pack, raise, toLocal, when } from "../sql-text.js";
import { calling, type Spelling, type Spellings } from "./spelling.js";

/** `first` is the index of the first element. From 1, a negative index counts from the end. */
function indexing(first: 0 | 1, isSafe: boolean): Spelling {
  return ([list, index], { args: [, given] }) => {
    // DuckDB gives null beyond the end too, and thousands of needless tests are slow to plan.
    const value = given.kind === "literal" ? given.value : undefined;
    if (isSafe && typeof value === "bigint" && value >= first) {
      return `list_extract(${list}, ${value + BigInt(1 - first)})`;
    }
    const isOutside =
      first === 0 ? `${index} < 0 OR ${index} >= len(${list})` : `abs(${index}) > len(${list})`;
    const errorClass = first === 0 ? "INVALID_ARRAY_INDEX" : "INVALID_ARRAY_INDEX_IN_ELEMENT_AT";
    const failure = isSafe ? "NULL" : raise(errorClass, "The array has no element ", index);
    const element = when(
      `${list} IS NOT NULL AND (${isOutside})`,
      failure,
      `list_extract(${list}, ${index} + ${1 - first})`,
    );
    return first === 0
      ? element
      : when(`${index} = 0`, raise("INVALID_INDEX_OF_ZERO", "Elements count from 1."), element);
  };
}

const sequence: Spelling = (sql, { args: [{ type }] }) => {
  if (type.name === "date") return daysBetween(sql);
  const isTime = type.name === "timestamp";
  const [a, b] = sql.map((x) => (isTime ? `epoch_us(${toLocal(x)})` : as(x, BIGINT)));
  const by = sql.at(2) ?? when(`${a} <= ${b}`, "1", "-1");
  const failure = raise("ILLEGAL_SEQUENCE", "The step does not lead from the start to the end.");
  const counts = (start: string, end: string): string =>
    when(
      `${a} <> ${b} AND sign(${b} - ${a}) <> sign(${by})`,
      failure,
      `generate_series(${start}, ${end}, ${by})`,
    );
  if (!isTime) return counts(a, b);
  const instants = each(
    counts(`epoch_us(${sql[0]})`, `epoch_us(${sql[1]})`),
    (x) => `make_timestamp(${x})`,
  );
  // Steps of whole days follow the calendar.
  return when(
    `${by} % ${MICROS_PER_DAY} = 0`,
    each(counts(a, b), (x) => fromLocal(`make_timestamp(${x})`)),
    instants,
  );
};

function daysBetween([a, b]: readonly string[]): string {
  const counts = `generate_series(0, ${b} - ${a}, ${when(`${a} <= ${b}`, "1", "-1")})`;
  return each(counts, (days) => `${a} + ${as(days, INT)}`);
}

function slice([list, start, length]: readonly string[]): string {
  const first = when(`${start} < 0`, `len(${list}) + ${start} + 1`, start);
  const failure = raise(
    "INVALID_PARAMETER_VALUE",
    "slice takes a start other than 0, and a length of 0 or more.",
  );
  const part = when(
    `${first} < 1`,
    `${list}[1:0]`,
    `${list}[${first}:${as(first, BIGINT)} + ${length} - 1]`,
  );
  return when(`${start} = 0 OR ${length} < 0`, failure, part);
}

export const ARRAY_SQL: Spellings = {
  array: (items) => `[${items.join(", ")}]`,
  struct: pack,
  member: ([x], { args }) => member(x, Number(optionOf(args[1]))),
  "[]": indexing(0, false),
  get: indexing(0, true),
  element_at: indexing(1, false),
  try_element_at: indexing(1, true),
  array_size: calling("len"),
  array_min: ([x], { type }) => listExtreme("min", x, type),
  array_max: ([x], { type }) => listExtreme("max", x, type),
  array_distinct: ([x]) =>
    `list_filter(${x}, lambda item, place: list_position(${x}, item) = place)`,
  array_compact: ([x]) => withoutNulls(x),
  sort_array: ([x], { type, args }) =>
    sortedList(x, (type as ArrayType).element, optionOf(args[1]) === true),
  array_contains: ([list, x]) =>
    `list_contains(${list}, ${x}) OR ${when(`list_count(${list}) = len(${list})`, "false")}`,
  array_position: ([list, x]) =>
    when(`${list} IS NOT NULL AND ${x} IS NOT NULL`, `coalesce(list_position(${list}, ${x}), 0)`),
  slice,
  sequence,
};
