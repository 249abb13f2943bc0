import { TsFileError } from "@tsfile-js/core";
import { oncePer } from "@tsfile-js/core/internal/collections";
import type { SqlType } from "../../types/sql-types.js";

/** Refuses arrays and structs that are so deep that DuckDB would take minutes to plan for them. */
export function checkNesting(type: SqlType, most: number): void {
  if (depthOf(type) > most) throw nestedTooDeep(most, "compared");
}

export function nestedTooDeep(most: number, participle: string): TsFileError {
  const reason = `Arrays and structs that are nested over ${most} deep cannot be ${participle}.`;
  return new TsFileError("LIMIT_EXCEEDED", `${reason} Take them apart first.`);
}

const depthOf = oncePer((type: SqlType): number => {
  if (type.name === "array") return 1 + depthOf(type.element);
  if (type.name !== "struct") return 0;
  return 1 + type.members.reduce((most, member) => Math.max(most, depthOf(member.type)), 0);
});
