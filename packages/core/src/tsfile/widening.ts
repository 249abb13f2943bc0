import type { DataType, StoredType } from "../base/types.js";

const WIDER: Partial<Record<StoredType, readonly DataType[]>> = {
  INT32: ["INT64", "DOUBLE"],
  FLOAT: ["DOUBLE"],
  TEXT: ["STRING"],
  STRING: ["TEXT"],
};

/** Whether every value of one type can be held by the other without loss. */
export function fitsIn(type: StoredType, target: DataType): boolean {
  return type === target || (WIDER[type]?.includes(target) ?? false);
}

/** Whether a column of this type gets another Arrow type if it is wider in another file. */
export function canWiden(type: DataType): boolean {
  return type !== "DOUBLE" && fitsIn(type, "DOUBLE");
}

/** The one of the types that holds all the others without loss, if there is one. */
export function widestOf(types: readonly DataType[]): DataType | undefined {
  const candidates: readonly DataType[] = [...types, "DOUBLE"];
  return candidates.find((candidate) => types.every((type) => fitsIn(type, candidate)));
}
