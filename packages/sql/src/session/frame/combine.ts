// The plans of `join` and `unionByName`.
import { TsFileError } from "@tsfile-js/core";
import { suggest } from "@tsfile-js/core/internal/text";
import type { Field } from "apache-arrow";
import { literalOf } from "../../plan/literals.js";
import { invalid } from "../../plan/position.js";
import type { Join, JoinType, Plan } from "../../plan/tree.js";
import type { Executor } from "../executor.js";
import { Column, expressionOf } from "./column.js";
import { ordinal, plainName } from "./names.js";

export type JoinCondition = Column | string | readonly string[];

/** The keys are in lower case. */
type ColumnsByName = Map<string, { name: string; index: number }>;

const JOIN_TYPES = new Map<string, JoinType>([
  ["inner", "inner"],
  ["cross", "inner"],
  ["outer", "full"],
  ...(["left", "right", "full"] as const).flatMap((type) => [
    [type, type] as const,
    [`${type}outer`, type] as const,
  ]),
  ...(["semi", "anti"] as const).flatMap((type) => [
    [type, type] as const,
    [`left${type}`, type] as const,
  ]),
]);

export function joinOf(on: JoinCondition | undefined, name: string): Omit<Join, "left" | "right"> {
  const type = JOIN_TYPES.get(name.toLowerCase().replaceAll("_", ""));
  if (!type) {
    const advice = suggest(name, new Set(JOIN_TYPES.values()));
    throw new TsFileError("INVALID_OPTION", `There is no join type "${name}". ${advice}`);
  }
  if (on instanceof Column) return { kind: "join", type, on: expressionOf(on) };
  return { kind: "join", type, using: on === undefined ? undefined : [on].flat().map(plainName) };
}

export async function unionByName(
  top: Plan,
  bottom: Plan,
  fills: boolean,
  executor: Executor,
): Promise<Plan> {
  const first = byName((await executor.schema(top)).fields);
  const second = byName((await executor.schema(bottom)).fields);
  const names = [...first.values()].map(({ name }) => name);
  for (const [key, { name }] of second) if (!first.has(key)) names.push(name);

  function arranged(input: Plan, own: ColumnsByName): Plan {
    const items = names.map((alias) => {
      const index = own.get(alias.toLowerCase())?.index ?? -1;
      if (index >= 0 || fills)
        return { expression: index < 0 ? literalOf(null) : ordinal(index), alias };
      const message = `Only one side of the union has \`${alias}\`. Pass true to fill it with nulls.`;
      throw new TsFileError("UNKNOWN_COLUMN", message);
    });
    return { kind: "select", input, items };
  }
  return {
    kind: "set",
    operator: "union",
    all: true,
    left: arranged(top, first),
    right: arranged(bottom, second),
  };
}

function byName(fields: readonly Field[]): ColumnsByName {
  const columns: ColumnsByName = new Map();
  for (const [index, { name }] of fields.entries()) {
    if (columns.has(name.toLowerCase())) {
      throw invalid(`\`${name}\` is ambiguous in a union by name: two columns have that name.`);
    }
    columns.set(name.toLowerCase(), { name, index });
  }
  return columns;
}
