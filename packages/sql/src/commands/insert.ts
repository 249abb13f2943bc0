import type { WriteOptions } from "@tsfile-js/core";
import { suggest } from "@tsfile-js/core/internal";
import type { Field, Schema } from "apache-arrow";
import { sameName } from "../analysis/scope.js";
import { formatOf } from "../options/format-names.js";
import { writeOptionsOf } from "../options/tsfile-options.js";
import { sqlTypeOf } from "../plan/arrow-types.js";
import { errorAt, invalid, isNotFound, type Position } from "../plan/position.js";
import {
  type Expression,
  type Insert,
  type Plan,
  type Read,
  type SelectItem,
  type Views,
} from "../plan/tree.js";
import * as types from "../plan/types.js";
import type { SqlType } from "../plan/types.js";
import type { Executor } from "../session/executor.js";
import { writeRows } from "../sinks/formats.js";
import { openSource } from "../sources/formats.js";
import { tsFileOf } from "../sources/tsfile.js";
import { call } from "../syntax/parse-expression.js";

/** Adds part files to the directory that a table reads. */
export async function insert(command: Insert, executor: Executor): Promise<void> {
  const { target, query, overwrites, at } = command;
  const { signal } = executor.action;
  const { fields } = await executor.schema(target);
  const read = readOf(target, new Map());
  const path = read?.given?.source ?? read?.paths;
  if (!read || (path !== undefined && typeof path !== "string")) {
    throw invalid("INSERT needs a table that reads one path, and not a query's result.", at);
  }

  const items = itemsOf(fields, (await executor.schema(query)).fields, command);
  const stored = await (await openSource(read)).schema(signal).catch((error: unknown) => {
    if (!isNotFound(error)) throw error;
  });
  const partitionBy = namesIn(stored?.fields ?? [], "PARTITION");
  const given =
    formatOf(read) === "tsfile" ? tsFileOptions(read, stored ?? undefined, fields) : undefined;
  await writeRows(executor.result({ kind: "select", input: query, items, at }), {
    ...{ format: read.format, options: read.options, at, partitionBy, given, signal },
    target: path,
    mode: overwrites ? "overwrite" : "append",
  });
}

/** What a name stands for, if that is a source and no more. */
function readOf(plan: Plan | undefined, views: Views): Read | undefined {
  if (plan?.kind === "views") return readOf(plan.input, plan.views);
  if (plan?.kind === "origin") return readOf(plan.input, views);
  if (plan?.kind === "table") return readOf(views.get(plan.name.toLowerCase()), new Map());
  return plan?.kind === "read" ? plan : undefined;
}

/** The query's columns in the table's order and types. Those that are not named are null. */
function itemsOf(
  fields: readonly Field[],
  given: readonly Field[],
  { columns, at }: Insert,
): SelectItem[] {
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
  if (given.length !== filled.length) {
    const wanted = filled.map((index) => names[index]).join(", ");
    throw invalid(
      `INSERT has ${given.length} values for the ${filled.length} columns ${wanted}.`,
      at,
    );
  }
  return fields.map((field, position) => {
    const index = filled.indexOf(position);
    const value: Expression =
      index < 0 ? { kind: "literal", type: types.VOID, value: null } : { kind: "ordinal", index };
    const from = index < 0 ? types.VOID : sqlTypeOf(given[index]);
    return { expression: stored(value, from, field, at), alias: field.name };
  });
}

function stored(operand: Expression, from: SqlType, field: Field, at?: Position): Expression {
  const type = sqlTypeOf(field);
  if (!mayStore(from, type)) {
    const both = `${types.typeText(type)}, and cannot safely take ${types.typeText(from)}`;
    throw invalid(`The column \`${field.name}\` is ${both}. Add a CAST.`, at);
  }
  const isNarrowed = from.name === "double" && type.name === "float";
  return isNarrowed
    ? call("stored as float", [operand], at)
    : { kind: "cast", operand, type, safe: false, at };
}

/** Spark's rules for storing, which are stricter than those of CAST. */
function mayStore(from: SqlType, to: SqlType): boolean {
  if (from.name === "array" && to.name === "array") return mayStore(from.element, to.element);
  if (to.name === "string") return !types.isNested(from);
  const areAlike = [types.isNumeric, types.isInstant].some((is) => is(from) && is(to));
  return areAlike || from.name === "void" || from.name === to.name;
}

/** New parts must read back in the shape of the table. */
function tsFileOptions(
  read: Read,
  stored: Schema | undefined,
  fields: readonly Field[],
): WriteOptions {
  const own = writeOptionsOf(read);
  const { form, table, deltaObjectName, timePrecision, headers, timeout, webhdfsPort } =
    tsFileOf(read).options;
  const options = { form, table, deltaObjectName, timePrecision, headers, timeout, webhdfsPort };
  if (stored?.metadata.has("tsfile.table")) {
    return {
      ...options,
      form: "table",
      table: stored.metadata.get("tsfile.table"),
      tags: namesIn(stored.fields, "TAG"),
    };
  }
  const isTree = fields.some(({ name }) => /^(device_name|delta_object)$|\./i.test(name));
  if (
    stored ||
    isTree ||
    (own.tags ?? own.device ?? deltaObjectName) ||
    (form ?? "table") !== "table"
  )
    return options;
  // The first rows cannot tell which columns later ones will need as tags.
  const texts = fields.filter((field) => sqlTypeOf(field).name === "string");
  return { ...options, tags: texts.map(({ name }) => name) };
}

function namesIn(fields: readonly Field[], category: string): string[] {
  return fields
    .filter(({ metadata }) => metadata.get("category") === category)
    .map(({ name }) => name);
}
