import type { TimePrecision } from "@tsfile-js/core";
import { suggest } from "@tsfile-js/core/internal/text";
import type { Field, Schema } from "apache-arrow";
import { formatOf } from "../../connectors/format-names.js";
import { writeRows } from "../../connectors/open-sink.js";
import { openSource } from "../../connectors/open-source.js";
import type { Write } from "../../connectors/sink.js";
import { storedAs, storedAsTime } from "../../connectors/store.js";
import { writeOptionsOf } from "../../connectors/tsfile/options.js";
import { knownUnitOf, namesIn } from "../../connectors/tsfile/sink.js";
import { tsFileOf } from "../../connectors/tsfile/source.js";
import { errorAt, invalid, isNotFound } from "../../plan/position.js";
import { unitIn } from "../../plan/stored-time.js";
import {
  call,
  type Expression,
  type Insert,
  type Plan,
  type Read,
  sameName,
  type SelectItem,
  type Views,
} from "../../plan/tree.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import type { Executor } from "../executor.js";
import * as types from "../../types/sql-types.js";

/** Adds rows to an IoTDB table, or part files to the directory that a table reads. */
export async function insert(command: Insert, executor: Executor): Promise<void> {
  const { target, query, overwrites, at } = command;
  const { signal, threads } = executor.action;
  const { fields } = await executor.schema(target);
  const read = readOf(target, new Map());
  const path = read?.given?.source ?? read?.paths;
  if (!read || (path !== undefined && typeof path !== "string")) {
    throw invalid("INSERT needs a table that reads one path, and not a query's result.", at);
  }

  const mode = overwrites ? "overwrite" : "append";
  const write = { format: read.format, options: read.options, at, mode, threads, signal } as const;
  const selected = (await executor.schema(query)).fields;
  if (formatOf(read) === "iotdb") {
    const rows = named(query, selected.length, fields, command);
    await writeRows(executor.result(rows), { ...write, partitionBy: [] });
    return;
  }

  const source = await openSource(read, { signal });
  const stored = await source.schema(signal).catch((error: unknown) => {
    if (!isNotFound(error)) throw error;
    return undefined;
  });
  const times = formatOf(read) === "tsfile" ? timesOf(read, stored) : undefined;
  const items = itemsOf(fields, selected, times, command);
  const isConverted = ({ expression }: SelectItem): boolean =>
    expression.kind === "ordinal" ||
    (expression.kind === "call" && expression.name === "stored as time");
  if (stored && items.some(isConverted)) await source.checkTimeUnit?.();
  const partitionBy = stored ? namesIn(stored, "PARTITION") : [];
  const layout = formatOf(read) === "tsfile" ? tsFileLayout(read, stored, fields, overwrites) : {};
  await writeRows(executor.result({ kind: "select", input: query, items, at }), {
    ...{ ...write, partitionBy, ...layout },
    target: path,
  });
}

/** The read that a table's name stands for. It is undefined for a view that does more than read. */
function readOf(plan: Plan | undefined, views: Views): Read | undefined {
  if (plan?.kind === "views") return readOf(plan.input, plan.views);
  if (plan?.kind === "origin") return readOf(plan.input, views);
  if (plan?.kind === "table") return readOf(views.get(plan.name.toLowerCase()), new Map());
  return plan?.kind === "read" ? plan : undefined;
}

/** Gives the query the names of the statement's list, or VALUES those of the table's first columns. */
function named(query: Plan, count: number, fields: readonly Field[], command: Insert): Plan {
  const isValues = (plan: Plan): boolean =>
    plan.kind === "views" ? isValues(plan.input) : plan.kind === "values";
  if (!command.columns && (!isValues(query) || count > fields.length)) return query;
  const filled = filledBy(command.columns ? fields : fields.slice(0, count), count, command);
  return { kind: "alias", input: query, columns: filled.map((index) => fields[index].name) };
}

/** The query's columns in the table's order and types. Those that are not named are null. */
function itemsOf(
  fields: readonly Field[],
  given: readonly Field[],
  times: Times | undefined,
  command: Insert,
): SelectItem[] {
  const filled = filledBy(fields, given.length, command);
  return fields.map((field, position) => {
    const index = filled.indexOf(position);
    const value: Expression =
      index < 0 ? { kind: "literal", type: types.VOID, value: null } : { kind: "ordinal", index };
    const from = index < 0 ? types.VOID : sqlTypeOf(given[index]);
    const time = index >= 0 && times && timeFor(value, given[index], field, times, command);
    return { expression: time || storedAs(value, from, field, command.at), alias: field.name };
  });
}

/** How a table of TsFiles keeps its times. */
interface Times {
  /** The name of the time column, which a table that has no files yet does not mark. */
  readonly column: string;
  readonly unit: TimePrecision | undefined;
}

function timesOf(read: Read, stored: Schema | undefined): Times {
  const { timePrecision = stored && (knownUnitOf(stored) ?? "ms") } = tsFileOf(read).options;
  return { column: writeOptionsOf(read).time ?? "time", unit: timePrecision };
}

/** Undefined unless the column holds times, and the value can be one. */
function timeFor(
  value: Expression,
  given: Field,
  field: Field,
  { column, unit }: Times,
  { at }: Insert,
): Expression | undefined {
  const [from, to] = [sqlTypeOf(given), sqlTypeOf(field)];
  if (to.name === "timestamp" && from.name === "bigint" && unitIn(given.metadata)) {
    return call("stored as time", [value], at);
  }
  const isTime = unitIn(field.metadata) !== undefined || sameName(field.name, column);
  if (to.name !== "bigint" || !isTime) return undefined;
  const isPlainNumber = types.isNumeric(from) && !unitIn(given.metadata);
  return isPlainNumber
    ? call("stored as ticks", [value], at)
    : storedAsTime(value, given, unit, at);
}

/** The place in the table of each of the query's columns. */
function filledBy(fields: readonly Field[], count: number, { columns, at }: Insert): number[] {
  const names = fields.map(({ name }) => name);
  const filled = (columns ?? names).map((name, place) => {
    const index = columns ? names.findIndex((other) => sameName(other, name)) : place;
    if (index >= 0) return index;
    throw errorAt(
      "UNKNOWN_COLUMN",
      `The table has no column \`${name}\`. ${suggest(name, names)}`,
      at,
    );
  });
  if (new Set(filled).size < filled.length) throw invalid("INSERT names a column twice.", at);
  if (count !== filled.length) {
    const wanted = filled.map((index) => names[index]).join(", ");
    throw invalid(`INSERT has ${count} values for the ${filled.length} columns ${wanted}.`, at);
  }
  return filled;
}

/** The options with which new part files read back as the same table. */
function tsFileLayout(
  read: Read,
  stored: Schema | undefined,
  fields: readonly Field[],
  overwrites: boolean,
): Pick<Write, "given" | "usualTags"> {
  const own = writeOptionsOf(read);
  const reading = tsFileOf(read).options;
  const { form, table, deltaObjectName, headers, timeout, webhdfsPort } = reading;
  const timePrecision = reading.timePrecision ?? (stored && knownUnitOf(stored));
  const options = { form, table, deltaObjectName, timePrecision, headers, timeout, webhdfsPort };
  if (stored?.metadata.has("tsfile.table")) {
    const usualTags = namesIn(stored, "TAG");
    // Parts that are added must have the tags of the others, whatever the table's options say.
    const fits = overwrites || isSameSet(own.tags ?? [], usualTags);
    const tags = fits ? own.tags : undefined;
    const name = stored.metadata.get("tsfile.table");
    return { given: { ...options, form: "table", table: name, tags }, usualTags };
  }
  const isTree = fields.some(({ name }) => /^(device_name|delta_object)$|\./i.test(name));
  if (
    stored ||
    isTree ||
    (own.tags ?? own.device ?? deltaObjectName) ||
    (form ?? "table") !== "table"
  )
    return { given: options };
  // The first rows cannot tell which columns later ones will need as tags.
  const texts = fields.filter((field) => sqlTypeOf(field).name === "string");
  return { given: options, usualTags: texts.map(({ name }) => name) };
}

function isSameSet(names: readonly string[], others: readonly string[]): boolean {
  const isAmongOthers = (name: string): boolean => others.some((other) => sameName(other, name));
  return names.length === others.length && names.every(isAmongOthers);
}
