// Appends a result to a table on an IoTDB server.
import type { Field } from "apache-arrow";
import { errorAt, type Position } from "../../plan/position.js";
import { call, type Expression, sameName, type SelectItem } from "../../plan/tree.js";
import { fieldOf, sqlTypeOf } from "../../types/arrow-types.js";
import { isNested, isNumeric, TIMESTAMP, typeText } from "../../types/sql-types.js";
import type { Result, Write } from "../sink.js";
import { storedAs, storedAsTime } from "../store.js";
import { oncePerAction } from "../warnings.js";
import { storedTypeOf } from "./columns.js";
import { iotdbTableOf } from "./options.js";
import { withClient } from "./source.js";
import { unitIn } from "../../plan/stored-time.js";

export async function writeToIoTDB(result: Result, write: Write): Promise<void> {
  const { mode = "append", signal, at } = write;
  const table = iotdbTableOf(write);
  if (write.target !== undefined || write.partitionBy.length > 0) {
    throw errorAt("INVALID_OPTION", "An IoTDB table takes no path and no partitionBy.", at);
  }
  if (mode !== "append") {
    const message = `Rows can only be appended to an IoTDB table, not saved in the mode ${mode}.`;
    throw errorAt("UNSUPPORTED", message, at);
  }

  const given = (await result.schema()).fields;
  await withClient(table, signal, async (client) => {
    const { fields } = await client.describe(table.name, { signal });
    const targets = targetsOf(given, fields, write);
    await checkTicks(result, given, targets);
    const items = targets.map((field, index): SelectItem => ({
      expression: converted({ kind: "ordinal", index }, given[index], field, at),
      alias: field.name,
    }));
    const rows = result.select(items);
    // A cast that does not exist is a mistake in the query, and not in its data.
    await rows.schema();
    if (rows.distribute) await rows.distribute({ kind: "iotdb", options: write.options }, []);
    else await client.insert(table.name, rows.batches([]), { signal });
  });
}

/** Has the analysis warn of numbers for times that count seconds. */
async function checkTicks(
  result: Result,
  given: readonly Field[],
  targets: readonly Field[],
): Promise<void> {
  const items = targets.flatMap((field, index) =>
    unitIn(field.metadata) && isNumeric(sqlTypeOf(given[index]))
      ? { expression: call("stored as ticks", [{ kind: "ordinal", index }]) }
      : [],
  );
  if (items.length > 0) await result.select(items).schema();
}

/** The table's column for each of the result's: by name if all the names exist, else by position. */
function targetsOf(
  given: readonly Field[],
  fields: readonly Field[],
  { signal, at }: Write,
): Field[] {
  const all = fields.map(({ name }) => name);
  if (given.length > fields.length) {
    const message = `The rows have ${given.length} columns, but the table has only ${fields.length}: ${all.join(", ")}.`;
    throw errorAt("SCHEMA_CONFLICT", message, at);
  }
  const named = given.map(({ name }) => fields.find((field) => sameName(field.name, name)));
  if (named.every((field) => field !== undefined)) return named;

  const pairs = given.map(({ name }, index) => `${name} into ${all[index]}`);
  oncePerAction(signal)({
    code: "BY_POSITION",
    message:
      `The table has no column \`${given[named.indexOf(undefined)].name}\`, so all columns are ` +
      `written by position: ${pairs.join(", ")}.`,
  });
  return fields.slice(0, given.length);
}

/** A column that needs no cast stays as it is, so that a plain copy does not pass through DuckDB. */
function converted(operand: Expression, given: Field, field: Field, at?: Position): Expression {
  const [from, to] = [sqlTypeOf(given), sqlTypeOf(field)];
  const unit = unitIn(field.metadata);
  const time = unit && storedAsTime(operand, given, unit, at);
  if (time) return time;
  if (typeText(from) === typeText(to)) return operand;
  // The client puts a timestamp in the server's unit.
  if (from.name === "timestamp" && to.name === "bigint") return operand;
  if (storedTypeOf(field) === "TIMESTAMP" && !isNumeric(from)) {
    return storedAs(operand, from, fieldOf(field.name, TIMESTAMP), at);
  }
  if (isNested(from) && to.name === "string")
    return { kind: "cast", operand, type: to, safe: false, at };
  return storedAs(operand, from, field, at);
}
