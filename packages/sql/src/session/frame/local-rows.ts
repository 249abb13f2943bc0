// The rows of `createDataFrame`, copied into an Arrow table.
import { TsFileError } from "@tsfile-js/core";
import { adoptTable, batchOf } from "@tsfile-js/core/internal/arrow";
import {
  describeValue,
  isArrow,
  isBytes,
  isDate,
  isRecord,
} from "@tsfile-js/core/internal/options";
import { toData } from "@tsfile-js/formats/internal/values";
import { type DataType, type RecordBatch, Schema, Table } from "apache-arrow";
import { conformField } from "../../connectors/conform.js";
import type { Expression, Plan } from "../../plan/tree.js";
import { parseWhole } from "../../syntax/parse-statement.js";
import { parseMembers } from "../../syntax/parse-type.js";
import { fieldOf, sqlTypeOf } from "../../types/arrow-types.js";
import type { Member } from "../../types/sql-types.js";
import { inferType, storedValue } from "./local-values.js";
import { checkName, ordinal } from "./names.js";

export type LocalData = Iterable<unknown> | Table | RecordBatch;

export type LocalSchema = string | readonly string[] | Schema;

export function localPlan(data: LocalData, schema?: LocalSchema): Plan {
  const names = Array.isArray(schema) ? schema.map(checkName) : undefined;
  const members = schema === undefined || names ? undefined : membersOf(schema as string | Schema);
  if (isArrow(data)) return withSchema(data, names, members);
  if (!isIterable(data)) {
    throw invalidRows(
      `createDataFrame takes an array of rows or an Arrow table, not ${describeValue(data)}.`,
    );
  }
  return { kind: "local", table: tableOf([...data], names, members) };
}

export function membersOf(schema: string | Schema): Member[] {
  if (typeof schema === "string") return parseWhole(schema, parseMembers);
  return schema.fields.map((field) => ({ name: field.name, type: sqlTypeOf(conformField(field)) }));
}

function isIterable(data: unknown): data is Iterable<unknown> {
  return typeof data === "object" && data !== null && Symbol.iterator in data;
}

function withSchema(data: Table | RecordBatch, names?: string[], members?: Member[]): Plan {
  const input: Plan = { kind: "local", table: adoptTable(data) };
  const columns = names ?? members?.map(({ name }) => name);
  const named: Plan = columns ? { kind: "alias", input, columns } : input;
  const items = members?.map(({ name, type }, index) => {
    const expression: Expression = { kind: "cast", operand: ordinal(index), type, safe: false };
    return { expression, alias: name };
  });
  return items ? { kind: "select", input: named, items } : named;
}

function tableOf(rows: readonly unknown[], givenNames?: string[], members?: Member[]): Table {
  const { names, columns } = columnsOf(
    rows,
    givenNames ?? members?.map(({ name }) => name),
    !!members,
  );
  const types = names.map((name, i) => members?.[i].type ?? inferType(columns[i], name));
  const schema = new Schema(names.map((name, i) => fieldOf(name, types[i])));
  const children = columns.map((column, i) => {
    const values = column.map((value, row) =>
      storedValue(value, types[i], `Row ${row + 1}, column ${names[i]}`),
    );
    return toData(schema.fields[i].type as DataType, values);
  });
  return new Table(schema, [batchOf(schema, children, rows.length)]);
}

/** Objects are matched to a schema by name. A list of names may also rename their keys. */
function columnsOf(
  rows: readonly unknown[],
  given: string[] | undefined,
  hasTypes: boolean,
): { names: string[]; columns: unknown[][] } {
  if (rows.length === 0 && !given)
    throw invalidRows("With no rows, createDataFrame needs a schema.");
  if (rows.length > 0 && rows.every(isObject)) {
    const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
    const unknown = keys.find((key) => given?.includes(key) === false);
    const renames = unknown !== undefined && !hasTypes && keys.length === given?.length;
    if (unknown !== undefined && !renames)
      throw invalidRows(`The schema has no column for the key "${unknown}".`);
    const names = given ?? keys;
    const columns = (renames ? keys : names).map((key) =>
      rows.map((row) => (Object.hasOwn(row, key) ? row[key] : null)),
    );
    return { names, columns };
  }

  const lists = rows.map((row): unknown[] => (Array.isArray(row) ? row : [row]));
  const names = given ?? (Array.isArray(rows[0]) ? lists[0].map((_, i) => `_${i + 1}`) : ["value"]);
  const odd = lists.findIndex(({ length }) => length !== names.length);
  if (odd >= 0)
    throw invalidRows(
      `Row ${odd + 1} has ${lists[odd].length} values for ${names.length} columns.`,
    );
  return { names, columns: names.map((_, i) => lists.map((list) => list[i])) };
}

function isObject(row: unknown): row is Record<string, unknown> {
  return isRecord(row) && !isDate(row) && !isBytes(row);
}

function invalidRows(message: string): TsFileError {
  return new TsFileError("INVALID_DATA", message);
}
