// Between the wide and the narrow form. Each result is what reading in that form would give.
import { TsFileError } from "@tsfile-js/core";
import { DEFAULT_LIMITS } from "@tsfile-js/core/internal/options";
import { splitPath } from "@tsfile-js/core/internal/text";
import type { Field, Schema } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import {
  call,
  type Expression,
  integerLiteral,
  type Plan,
  type SortKey,
  textLiteral,
} from "../../plan/tree.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { typeText } from "../../types/sql-types.js";
import type { Executor } from "../executor.js";
import { rowsOf } from "../output/values.js";
import { ordinal, positionIn } from "./names.js";

/** Types that have a common one which loses nothing. */
const WIDENINGS = [
  ["INT", "BIGINT"],
  ["INT", "FLOAT", "DOUBLE"],
];

export function toNarrow(rows: Plan, { fields }: Schema): Plan {
  const time = positionIn(fields, "time");
  const series = [...fields.entries()]
    .filter(([index]) => index !== time)
    .map(([index, field]) => ({ index, field, ...seriesOf(field) }));
  if (series.length === 0) throw conflict("toNarrow needs a column for a series, beside time.");
  const devices = sortedNames(series.map(({ device }) => device));
  const measurements = sortedNames(series.map(({ measurement }) => measurement));
  for (const name of measurements)
    checkTypes(series.filter((one) => one.measurement === name).map(({ field }) => field));

  const positions = new Map(series.map(({ field, index }) => [field.name, index]));
  const lines = devices.map((device) => {
    const cells = measurements.map((name) => positions.get(`${device}.${name}`));
    return call("struct", [
      textLiteral(device),
      ...cells.map((index) => (index === undefined ? literalOf(null) : ordinal(index))),
    ]);
  });
  const items = [
    { expression: ordinal(time) },
    { expression: call("inline", [call("array", lines)]) },
  ];
  const columns = [fields[time].name, "device_name", ...measurements];
  const input: Plan = { kind: "alias", input: { kind: "select", input: rows, items }, columns };
  const condition = call("or", [
    literalOf(false),
    ...measurements.map((_, i) => call("isnotnull", [ordinal(i + 2)])),
  ]);
  return {
    kind: "sort",
    input: { kind: "filter", input, condition },
    keys: [ascending(1), ascending(0)],
  };
}

export async function toWide(input: Plan, executor: Executor): Promise<Plan> {
  const { fields } = await executor.schema(input);
  const hasDeltaObject = fields.some(({ name }) => name === "delta_object");
  const [time, device] = ["time", hasDeltaObject ? "delta_object" : "device_name"].map((name) =>
    positionIn(fields, name),
  );
  const values = [...fields.keys()].filter((index) => index !== time && index !== device);
  values.sort((a, b) => (fields[a].name < fields[b].name ? -1 : 1));

  const devices = await devicesOf(input, ordinal(time), ordinal(device), executor);
  if (devices.length * values.length > DEFAULT_LIMITS.wideColumns) {
    const message = `The wide form would have ${devices.length * values.length} columns. Filter the devices first.`;
    throw new TsFileError("LIMIT_EXCEEDED", message);
  }
  const cells = devices.flatMap((name) =>
    values.map((index) => ({
      expression: call("max", [
        call("case", [call("=", [ordinal(device), textLiteral(name)]), ordinal(index)]),
      ]),
      alias: `${name}.${fields[index].name}`,
    })),
  );
  const items = [{ expression: ordinal(time) }, ...cells];
  const grouped: Plan = { kind: "select", input, items, groupBy: { keys: [ordinal(time)] } };
  return { kind: "sort", input: { kind: "alias", input: grouped }, keys: [ascending(0)] };
}

/** Lists the devices, and refuses rows that would have no cell of their own in the wide form. */
async function devicesOf(
  input: Plan,
  time: Expression,
  device: Expression,
  executor: Executor,
): Promise<string[]> {
  const items = [
    { expression: device, alias: "name" },
    { expression: call("count", [integerLiteral(1)]), alias: "rows" },
    { expression: { ...call("count", [time]), distinct: true }, alias: "times" },
  ];
  const { batches } = await executor.table({
    kind: "select",
    input,
    items,
    groupBy: { keys: [device] },
  });
  const names = batches.flatMap(rowsOf).map(({ name, rows, times }) => {
    if (typeof name !== "string") throw conflict("toWide needs a device's name in every row.");
    if (rows === times) return name;
    throw conflict(
      `${name} has rows with the same time or with none. Use dropDuplicates, or read with merge.`,
    );
  });
  return sortedNames(names);
}

function seriesOf({ name }: Field): { device: string; measurement: string } {
  const nodes = splitPath(name);
  if (nodes.length < 2)
    throw conflict(`toNarrow takes time and columns named device.measurement, not \`${name}\`.`);
  return { device: nodes.slice(0, -1).join("."), measurement: nodes[nodes.length - 1] };
}

function checkTypes(fields: readonly Field[]): void {
  const types = fields.map((field) => typeText(sqlTypeOf(field)));
  const other = types.findIndex((type) => type !== types[0]);
  if (other < 0 || WIDENINGS.some((group) => types.every((type) => group.includes(type)))) return;
  throw conflict(
    `\`${fields[0].name}\` is ${types[0]} and \`${fields[other].name}\` is ${types[other]}. Cast them to one type.`,
  );
}

function sortedNames(names: readonly string[]): string[] {
  return [...new Set(names)].sort();
}

function ascending(index: number): SortKey {
  return { expression: ordinal(index), descending: false, nullsFirst: true };
}

function conflict(message: string): TsFileError {
  return new TsFileError("SCHEMA_CONFLICT", message);
}
