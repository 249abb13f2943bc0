// The plans of `join` and `unionByName`.
import { TsFileError } from "@tsfile-js/core";
import { suggest } from "@tsfile-js/core/internal";
import type { Field } from "apache-arrow";
import { sameName } from "../analysis/scope.js";
import { literalOf } from "../plan/literals.js";
import { invalid } from "../plan/position.js";
import type { Join, JoinType, Plan } from "../plan/tree.js";
import type { Executor } from "../session/executor.js";
import { Column, expressionOf } from "./column.js";
import { ordinal, plainName } from "./names.js";

export type JoinCondition = Column | string | readonly string[];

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
  const first = namesOf((await executor.schema(top)).fields);
  const second = namesOf((await executor.schema(bottom)).fields);
  const names = [
    ...first,
    ...second.filter((name) => !first.some((other) => sameName(other, name))),
  ];

  function arranged(input: Plan, own: readonly string[]): Plan {
    const items = names.map((alias) => {
      const index = own.findIndex((name) => sameName(name, alias));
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

function namesOf(fields: readonly Field[]): string[] {
  const names = fields.map(({ name }) => name);
  const lower = names.map((name) => name.toLowerCase());
  const repeated = names.find((_, index) => lower.indexOf(lower[index]) !== index);
  if (repeated === undefined) return names;
  throw invalid(`\`${repeated}\` is ambiguous in a union by name: two columns have that name.`);
}
